#include "qpcp/io/folder_lock.hpp"

#include <fcntl.h>
#include <sys/file.h>

#include "qpcp/io/error.hpp"
#include "qpcp/io/files.hpp"

namespace qpcp {

FolderLock::FolderLock(const fs::path& folder, Wait wait) {
  make_folder(folder);
  file_ = Descriptor(::open((folder / ".lock").c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0666));
  if (!file_) {
    throw OutputError(folder, last_system_error());
  }
  int status = 0;
  do {
    status = ::flock(file_.number(), wait == Wait::yes ? LOCK_EX : LOCK_EX | LOCK_NB);
  } while (status != 0 && errno == EINTR);
  if (status == 0) {
    remove_unfinished_writes(folder);
  } else {
    held_ = errno != EWOULDBLOCK;
  }
}

}  // namespace qpcp
