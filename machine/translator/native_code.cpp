// Installs native code. No page is ever both writable and executable, not even through an alias.
#include "machine/translator/native_code.hpp"

#include <sys/mman.h>

#include <cerrno>
#include <cstring>
#include <system_error>

namespace fpcc::translator {

std::shared_ptr<void> install(NativeCode code) {
  const std::size_t table_size = code.landings.size() * sizeof(Landing);
  const std::size_t size = code.bytes.size() + table_size;
  void* start = mmap(nullptr, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (start == MAP_FAILED) {
    throw std::system_error(errno, std::generic_category(), "cannot map translated code");
  }
  std::shared_ptr<void> pages(start, [size](void* address) { munmap(address, size); });

  for (Landing& landing : code.landings) landing.code += reinterpret_cast<std::uintptr_t>(start);
  std::memcpy(start, code.bytes.data(), code.bytes.size());
  if (table_size > 0)
    std::memcpy(static_cast<char*>(start) + code.bytes.size(), code.landings.data(), table_size);
  return mprotect(start, size, PROT_READ | PROT_EXEC) == 0 ? pages : nullptr;
}

}  // namespace fpcc::translator
