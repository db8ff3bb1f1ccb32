// Files are read within a limit, and replaced whole or not at all.
#include <doctest/doctest.h>

#include "consumer/io/policy_choice.hpp"
#include "tests/support/scratch.hpp"

using namespace fpcc;
using test::Scratch;
namespace fs = std::filesystem;

TEST_CASE_FIXTURE(Scratch, "reading stops at the limit, also for a file with no size") {
  const std::string file = write("a", std::string(5000, 'x'));
  CHECK(read_file(file, 5000).size() == 5000);
  CHECK_FAILS(unusable, read_file(file, 4999), "larger than the limit of 4999 bytes");
  CHECK_FAILS(unusable, read_file("/dev/zero", 100'000), "larger than the limit");
  CHECK_FAILS(unusable, read_file(path("absent"), 10), "absent: No such file");
  CHECK_FAILS(unusable, read_file(path(), 10), "Is a directory");
  fs::resize_file(file, (std::size_t{64} << 20) + 1);
  CHECK_FAILS(malformed, read_binary_file(file), "larger than the limit");
}

TEST_CASE_FIXTURE(Scratch, "a replacement that is not committed leaves nothing behind") {
  write("out", "old");
  {
    Replacement file(path("out"));
    file.write("new");
    CHECK(read("out") == "old");
  }
  CHECK(read("out") == "old");
  CHECK(std::distance(fs::directory_iterator(path()), {}) == 1);
}

TEST_CASE_FIXTURE(Scratch, "a replacement keeps the mode and follows a link") {
  fs::permissions(write("out", "old"), fs::perms::owner_read | fs::perms::owner_write);
  fs::create_symlink("out", path("link"));
  replace_file(path("link"), "new");
  CHECK(read("out") == "new");
  CHECK(fs::is_symlink(path("link")));
  CHECK(fs::status(path("out")).permissions() == (fs::perms::owner_read | fs::perms::owner_write));
}

TEST_CASE_FIXTURE(Scratch, "a failed write names the file and the cause") {
  CHECK_FAILS(unusable, replace_file(path("no/out"), "x"), "no/out: No such file");
  CHECK_FAILS(unusable, replace_file(path(), "x"), "Is a directory");
  CHECK_FAILS(unusable, replace_file("/dev/full", "x"), "No space left");
}

TEST_CASE_FIXTURE(Scratch, "a policy is a stock name or a file") {
  CHECK(choose_policy("packet").demands.size() == 1);
  const Policy own = choose_policy(write("own.policy", "\xef\xbb\xbfread stack\r\n"));
  CHECK(own.text == "read stack\n");
  CHECK(grants(own.reads, Region::stack));
  CHECK_FAILS(unusable, choose_policy("sandbx"), "nor a stock policy (basic, sandbox, packet");
}
