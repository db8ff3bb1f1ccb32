// The tree passes scripts/check-layout, and small trees that break one of its rules do not.
#include <doctest/doctest.h>

#include "tests/support/shell.hpp"

namespace fpcc::test {
namespace {

const std::string checker = shell_word(FPCC_SOURCE_DIR "/scripts/check-layout");

struct Tree : Shell {
  Tree() {
    sh("mkdir -p policy machine consumer/kernel consumer/io producer/a producer/b tests");
    add("producer/a/a.hpp", "#include \"producer/b/b.hpp\"\n#include <z3++.h>");
  }
  void add(const std::string& name, const std::string& text) { write(name, "// Why.\n" + text); }
  std::string faults_with(const std::string& name, const std::string& text) {
    add(name, text + '\n');
    const Ran ran = sh(checker + " .; code=$?; rm " + name + "; exit $code");
    CHECK((ran.exit == 0) == ran.err.empty());
    return ran.err;
  }
};

}  // namespace

TEST_CASE("the project keeps its layout") {
  const Ran ran = Shell().sh(checker);
  CHECK_MESSAGE(ran.exit == 0, ran.err);
}

TEST_CASE_FIXTURE(Tree, "an include that points the wrong way is found") {
  CHECK(faults_with("producer/b/x.cpp", "#include \"consumer/io/x.hpp\"").empty());
  CHECK_HAS(faults_with("consumer/io/x.cpp", "#include \"producer/a/a.hpp\""), "may not include");
  CHECK_HAS(faults_with("machine/x.cpp", "#include \"consumer/error.hpp\""), "may not include");
  CHECK_HAS(faults_with("producer/b/x.cpp", "#include \"tests/x.hpp\""), "may not include");
  CHECK_HAS(faults_with("consumer/kernel/x.cpp", "#include \"consumer/io/x.hpp\""), "decides");
  CHECK_HAS(faults_with("producer/b/x.cpp", "#include \"producer/a/a.hpp\""), "one another");
  CHECK_HAS(faults_with("consumer/io/x.cpp", "#include <z3++.h>"), "needs <z3++.h>");
}

TEST_CASE_FIXTURE(Tree, "a long or unexplained file is found") {
  CHECK_HAS(faults_with("tests/x.cpp", std::string(600, '\n')), "over 600 lines");
  write("machine/y.cpp", "int y;\n");
  CHECK(faults_with("machine/y.hpp", "").empty());
  CHECK_HAS(faults_with("machine/z.hpp", ""), "y.cpp does not say");
}

}  // namespace fpcc::test
