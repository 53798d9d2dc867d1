#include "qpcp/io/files.hpp"

#include "qpcp/io/digest.hpp"
#include "qpcp/io/folder_lock.hpp"
#include "qpcp/io/process.hpp"
#include "tests/support.hpp"

namespace qpcp::test {
namespace {

TEST(Files, AFailedWriteLeavesNothingBehind) {
  const Scratch scratch;
  write_atomically(scratch / "taken/inside", "old");
  EXPECT_THAT(error_of([&] { write_atomically(scratch / "taken", "new"); }),
              HasSubstr("cannot write"));
  EXPECT_EQ(read_file(scratch / "taken/inside"), "old");
  EXPECT_EQ(std::distance(fs::directory_iterator(scratch.path()), {}), 1);
}

TEST(Files, ReadingStopsAtTheLimit) {
  const Scratch scratch;
  write_atomically(scratch / "file", "12345");
  EXPECT_EQ(read_file(scratch / "file", 5), "12345");
  EXPECT_THAT(error_of([&] { read_file(scratch / "file", 4); }), HasSubstr("limit of 4 bytes"));
}

TEST(Files, ListingIsSortedAndSkipsLitter) {
  const Scratch scratch;
  for (const char* name : {"b", "._b", ".DS_Store", "__MACOSX/b", "A"}) {
    write_atomically(scratch / name, "");
  }
  EXPECT_THAT(list_folder(scratch.path()), ElementsAre(scratch / "A", scratch / "b"));
  EXPECT_EQ(child_ignoring_case(scratch.path(), "a"), scratch / "A");
}

TEST(Files, ALockExcludesOthersAndClearsLitter) {
  const Scratch scratch;
  write_atomically(scratch / ".qpcp-unfinished-0", "");
  {
    const FolderLock lock(scratch.path(), FolderLock::Wait::no);
    EXPECT_TRUE(lock.held());
    EXPECT_FALSE(FolderLock(scratch.path(), FolderLock::Wait::no).held());
    EXPECT_FALSE(fs::exists(scratch / ".qpcp-unfinished-0"));
  }
  EXPECT_TRUE(FolderLock(scratch.path(), FolderLock::Wait::no).held());
}

TEST(Digest, MatchesTheStandardsVectors) {
  EXPECT_EQ(sha256("abc"), "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad");
  EXPECT_EQ(base64("fooba"), "Zm9vYmE=");
}

TEST(Process, PassesArgumentsWithoutAShell) {
  EXPECT_EQ(run_program({"printf", "%s", "$(a) 'b'; c"}).out, "$(a) 'b'; c");
  EXPECT_FALSE(run_program({"false"}).succeeded);
}

}  // namespace
}  // namespace qpcp::test
