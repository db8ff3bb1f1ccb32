// A complete host in C++. It checks a binary of upper_case.s, and passes its input through that.
#include <fpcc.hpp>
#include <iostream>

int main(int argc, char** argv) try {
  if (argc != 2) {
    std::cerr << "usage: host upper_case.pcc < text\n";
    return 2;
  }
  const fpcc::Executable plugin(fpcc::read_binary_file(argv[1]), fpcc::choose_policy("sandbox"));
  fpcc::Sandbox sandbox(plugin, {.fuel = 1'000'000});
  const fpcc::Function& upper_case = sandbox.function("upper_case");

  const std::span<char> text = sandbox.allocate<char>(4096);
  while (std::cin.read(text.data(), std::ssize(text)).gcount() > 0) {
    const fpcc::Result result = upper_case(text, std::cin.gcount());
    if (!result.returned()) {
      std::cerr << sandbox.describe(result) << '\n';
      return 3;
    }
    std::cout.write(text.data(), std::cin.gcount());
    std::cerr << result.value << " letters changed\n";
  }
  return 0;
} catch (const std::exception& error) {
  std::cerr << fpcc::printable(error.what()) << '\n';
  return 1;
}
