#include "datasets/pictures/video.hpp"

#include <fmt/format.h>
#include <fstream>
#include <sstream>

#include "base/io/ffmpeg.hpp"
#include "datasets/pictures/file_kind.hpp"
#include "qpcp/io/descriptor.hpp"
#include "qpcp/io/error.hpp"
#include "qpcp/io/files.hpp"
#include "qpcp/io/json.hpp"
#include "qpcp/io/process.hpp"
#include "qpcp/io/text.hpp"

namespace qpcp {
namespace {

std::string run_on(const std::string& program, const fs::path& file,
                   const std::vector<std::string>& options) {
  FfmpegInput input{file, "a picture or a video"};
  if (const std::string demuxer = picture_demuxer(file); !demuxer.empty()) {
    input.options = {"-f", demuxer};
    if (program == "ffmpeg") {  // Only later versions would follow EXIF, and without saying so.
      input.options.emplace_back("-noautorotate");
    }
  }
  return run_ffmpeg(program, input, options);
}

Json probe_video(const fs::path& file, std::vector<std::string> options) {
  // The capital V passes over covers and thumbnails.
  options.insert(options.end(), {"-select_streams", "V:0", "-of", "json=compact=1"});
  return parse_json(run_on("ffprobe", file, options));
}

/// FFmpeg's name for the samples of `unpack_picture`.
std::string pixel_format_name(const PictureFormat& format) {
  if (format.colours == 1) {
    return format.bits == 8 ? (format.alpha ? "ya8" : "gray")
                            : (format.alpha ? "ya16be" : "gray16be");
  }
  return format.bits == 8 ? (format.alpha ? "rgba" : "rgb24")
                          : (format.alpha ? "rgba64be" : "rgb48be");
}

PictureFormat format_of(const fs::path& file, const Json& stream, const Json& pixel_formats) {
  const std::string name = stream.value("pix_fmt", "");
  const auto pixels = std::find_if(pixel_formats.begin(), pixel_formats.end(),
                                   [&](const Json& known) { return known.at("name") == name; });
  PictureFormat format{stream.value("height", 0U), stream.value("width", 0U)};
  if (pixels == pixel_formats.end() || format.pixels() == 0) {
    throw InputError(file, "is damaged, or FFmpeg cannot decode its pictures");
  }
  const int depth = pixels->value("/components/0/bit_depth"_json_pointer, 8);
  if (depth > 16 || name.find("f16") != std::string::npos) {
    throw InputError(file, "has samples that 16-bit integers cannot hold; save them as .npy");
  }
  format.colours = pixels->at("nb_components") > 2 || name == "pal8" ? 3 : 1;
  format.bits = depth > 8 ? 16 : 8;
  format.alpha = pixels->value("/flags/alpha"_json_pointer, 0) == 1;
  for (const Json& side_data : stream.value("side_data_list", Json::array())) {
    if (std::abs(side_data.value("rotation", 0)) % 180 == 90) {
      std::swap(format.height, format.width);
    }
  }
  return format;
}

}  // namespace

Video::Video(fs::path file) : file_(std::move(file)) {
  require_regular_file(file_);
  const Json probe = probe_video(
      file_, {"-count_packets", "-show_streams", "-show_pixel_formats", "-show_library_versions"});
  if (probe.at("streams").empty()) {
    throw InputError(file_, "has no pictures. For a song, use qpcp separate");
  }
  const Json& stream = probe["streams"][0];
  format_ = format_of(file_, stream, probe.at("pixel_formats"));
  // The first library is libavutil, whose version 58 came with FFmpeg 6.
  sync_option_ =
      probe.value("/library_versions/0/major"_json_pointer, 0) < 58 ? "-vsync" : "-fps_mode";
  frames_ = std::stoul(stream.value("nb_read_packets", "0"));
  std::istringstream rate(stream.value("avg_frame_rate", ""));
  double frames = 0;
  double seconds = 0;
  if (char slash = 0; rate >> frames >> slash >> seconds && frames > 0 && seconds > 0) {
    frames_per_second_ = frames / seconds;
  }
}

/// FFmpeg would stretch such frames to the size of the first, and say nothing.
void Video::require_one_size(std::size_t end) const {
  const Json sizes = probe_video(file_, {"-threads", "auto", "-show_entries", "frame=width,height",
                                         "-read_intervals", fmt::format("%+#{}", end)})
                         .at("frames");
  const auto size_of = [&](std::size_t frame) {
    return fmt::format("{} pixels wide and {} high", sizes[frame].value("width", 0),
                       sizes[frame].value("height", 0));
  };
  for (std::size_t frame = 1; frame < sizes.size(); ++frame) {
    if (size_of(frame) != size_of(0)) {
      throw InputError(file_, fmt::format("frame {0} is {1}, but frame 0 is {2}; --frames :{0} "
                                          "takes those before it",
                                          frame, size_of(frame), size_of(0)));
    }
  }
}

std::vector<Picture> Video::read(const FrameSlice& slice, std::size_t shrink) const {
  if (frames_ > 1) {
    require_one_size(slice.end);
  }
  const PictureFormat format = shrunk({format_}, shrink).format;
  const std::string filters = fmt::format(
      "trim=start_frame={}:end_frame={},framestep={},crop={}:{}:0:0:exact=1,"
      "scale={}:{}:flags=area+accurate_rnd+full_chroma_int+full_chroma_inp",
      slice.first, slice.end, slice.step, format.width * shrink, format.height * shrink,
      format.width, format.height);
  const std::string bytes =
      run_on("ffmpeg", file_,
             {"-xerror", "-map", "0:V:0", "-vf", filters, sync_option_, "passthrough", "-frames:v",
              fmt::to_string(slice.count_of(frames_)), "-pix_fmt", pixel_format_name(format), "-f",
              "rawvideo", "-"});
  const std::size_t size = format.pixels() * format.pixel_bytes();
  if (bytes.empty() || bytes.size() % size != 0) {
    throw InputError(file_, "is damaged: it does not hold the frames that it declares");
  }
  std::vector<Picture> frames;
  for (std::size_t start = 0; start < bytes.size(); start += size) {
    frames.push_back(unpack_picture(format, std::string_view(bytes).substr(start, size)));
  }
  return frames;
}

void write_video(const fs::path& file, const std::vector<Picture>& frames,
                 double frames_per_second) {
  PictureFormat format = frames.at(0).format;
  format.alpha = false;
  replace_atomically(file, [&](const fs::path& unfinished) {
    const fs::path raw = unfinished.string() + ".raw";
    std::ofstream output(raw, std::ios::binary);
    for (const Picture& frame : frames) {
      output << pack_picture(frame);
    }
    const ProgramOutput encoder =
        output.flush()
            ? run_program({"ffmpeg", "-v", "error", "-f", "rawvideo", "-pixel_format",
                           pixel_format_name(format), "-video_size",
                           fmt::format("{}x{}", format.width, format.height), "-framerate",
                           fmt::to_string(frames_per_second), "-i", "file:" + raw.string(), "-c:v",
                           "ffv1", "-f", "matroska", "-y", "file:" + unfinished.string()})
            : ProgramOutput{false, "", last_system_error()};
    fs::remove(raw);
    if (!encoder.succeeded || !encoder.errors.empty()) {
      throw OutputError(file, printable(encoder.errors));
    }
  });
}

}  // namespace qpcp
