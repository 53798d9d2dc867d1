#include "qpcp/io/npy.hpp"

#include <cstring>

#include "qpcp/io/files.hpp"
#include "tests/support.hpp"

namespace qpcp::test {
namespace {

TEST(Npy, StoresCOrderRowByRow) {
  const Scratch scratch;
  const std::vector<double> columns{1, 4, 2, 5, 3, 6};
  write_npy(scratch / "x.npy", {.shape = {2, 3}, .single = true}, columns);

  const NpyHeader header = read_npy_header(scratch / "x.npy");
  std::vector<float> stored(6);
  std::memcpy(stored.data(), &read_file(scratch / "x.npy")[header.data_offset], 6 * sizeof(float));
  EXPECT_THAT(stored, ElementsAre(1, 2, 3, 4, 5, 6));
  EXPECT_EQ(read_npy_values(scratch / "x.npy", header), columns);
}

TEST(Npy, EveryTruncationIsRefusedByName) {
  const Scratch scratch;
  write_npy(scratch / "x.npy", {.shape = {2, 1}, .complex = true}, {1, 2, 3, 4});
  const std::string bytes = read_file(scratch / "x.npy");
  for (std::size_t size = 0; size < bytes.size(); size += 7) {
    write_atomically(scratch / "cut.npy", bytes.substr(0, size));
    EXPECT_THAT(error_of([&] { read_npy_header(scratch / "cut.npy"); }), HasSubstr("cut.npy: "));
  }
}

TEST(Npy, AShapeMustBeWholeNumbers) {
  const Scratch scratch;
  write_npy(scratch / "x.npy", {.shape = {100, 1}}, std::vector<double>(100));
  std::string bytes = read_file(scratch / "x.npy");
  const std::size_t rows = bytes.find("100");
  for (const char* text : {"2.5", "-10", "1e1"}) {
    write_atomically(scratch / "x.npy", bytes.replace(rows, 3, text));
    EXPECT_THAT(error_of([&] { read_npy_header(scratch / "x.npy"); }), HasSubstr("damaged header"));
  }
}

}  // namespace
}  // namespace qpcp::test
