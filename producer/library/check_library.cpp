// Checks one file of proof text on top of the library files that precede it, or on top of the whole
// library if it is not one of them. The build runs this on each library file.
#include <algorithm>
#include <ctime>
#include <filesystem>
#include <iomanip>
#include <iostream>
#include <sstream>

#include "consumer/io/files.hpp"
#include "producer/language/development.hpp"

namespace fpcc {
namespace {

namespace fs = std::filesystem;
using Library = std::vector<logic::Encoded>;

constexpr std::size_t largest_file = std::size_t{64} << 20;
constexpr const char* usage =
    "usage: check_library [--sizes] [--output OUT] FILE.proof\n"
    "  --sizes   list each declaration's size, and the CPU time that the kernel takes on it\n"
    "  --output  write the checked declarations of this file and those before it";

struct Options {
  fs::path file;
  std::string output;
  bool lists_sizes = false;
};

Options read_options(const std::vector<std::string>& words) {
  Options options;
  for (std::size_t i = 0; i < words.size(); ++i) {
    if (words[i] == "--sizes")
      options.lists_sizes = true;
    else if (words[i] == "--output" && i + 1 < words.size())
      options.output = words[++i];
    else if (words[i].starts_with('-') || !options.file.empty())
      throw Error(Failure::unusable, usage);
    else
      options.file = words[i];
  }
  if (options.file.empty()) throw Error(Failure::unusable, usage);
  return options;
}

std::vector<fs::path> files_before(const fs::path& file) {
  std::istringstream order(read_file(LIBRARY_BUILD_DIR "/order.txt", largest_file));
  std::vector<fs::path> files;
  for (std::string name; order >> name;) {
    const fs::path path = fs::path(LIBRARY_SOURCE_DIR) / (name + ".proof");
    if (std::error_code ignored; fs::equivalent(path, file, ignored)) break;
    files.push_back(path);
  }
  return files;
}

void list_sizes(const Library& library, std::size_t first) {
  logic::Theory theory;
  std::size_t bytes = 0;
  std::clock_t time = 0;
  const auto row = [](std::size_t size, std::clock_t taken, const std::string& name) {
    std::cout << std::setw(8) << size << " bytes" << std::setw(8)
              << taken * 1'000'000 / CLOCKS_PER_SEC << " us  " << name << '\n';
  };
  for (std::size_t i = 0; i < library.size(); ++i) {
    logic::Encoded declaration = library[i];
    const std::clock_t start = std::clock();
    theory.add(declaration);
    const std::clock_t taken = std::clock() - start;
    if (i < first) continue;
    row(declaration.body.size(), taken, declaration.declares[0]);
    bytes += declaration.body.size();
    time += taken;
  }
  row(bytes, time, "in all");
}

// Each file gets a thread, and so terms and a solver, of its own. Its result is then the same
// whether or not the earlier files had to be checked again.
Library check(const fs::path& file, const std::vector<fs::path>& earlier, Library library) {
  run_with_stack(CheckLimits{}.depth, [&] {
    language::Development development;
    for (const fs::path& path : earlier)
      development.recall({path.string(), read_file(path, largest_file)});
    for (logic::Encoded& declaration : library) development.theory().add(declaration);
    for (logic::Encoded& added : development.add({file.string(), read_file(file, largest_file)}))
      library.push_back(std::move(added));
  });
  return library;
}

// The declarations of the files, from the build's results where those are up to date.
Library load(std::vector<fs::path> files) {
  if (files.empty()) return {};
  const fs::path last = files.back();
  const fs::path built = fs::path(LIBRARY_BUILD_DIR) / last.stem().concat(".checked");
  const auto is_older = [&](const fs::path& path) {
    return fs::last_write_time(path) <= fs::last_write_time(built);
  };
  if (fs::exists(built) && std::ranges::all_of(files, is_older))
    return logic::unpack(read_file(built, largest_file));
  files.pop_back();
  return check(last, files, load(files));
}

void run(const Options& options) {
  const std::vector<fs::path> earlier = files_before(options.file);
  const Library before = load(earlier);
  const Library library = check(options.file, earlier, before);
  if (options.lists_sizes)
    run_with_stack(CheckLimits{}.depth, [&] { list_sizes(library, before.size()); });
  if (!options.output.empty()) replace_file(options.output, logic::pack(library));
}

}  // namespace
}  // namespace fpcc

int main(int count, char** words) {
  try {
    fpcc::run(fpcc::read_options({words + 1, words + count}));
    return 0;
  } catch (const fpcc::Error& error) {
    std::cerr << error.what() << '\n';
    return error.failure == fpcc::Failure::rejected ? 1 : 2;
  } catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 2;
  }
}
