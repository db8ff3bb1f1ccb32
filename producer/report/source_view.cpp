// The source files, line by line.
#include <algorithm>
#include <utility>

#include "producer/report/panes.hpp"

namespace fpcc::report {

using namespace page;

namespace {

constexpr std::size_t longest_line = 2000;
// Past this many, only the lines that something refers to are shown.
constexpr std::size_t most_lines = 50'000;
constexpr std::size_t stretch_lines = 200;  // that a browser lays out at a time, in a long source

// Tells comments from the rest. It serves the eye only, so it need not be exact.
class Highlighter {
 public:
  explicit Highlighter(std::string_view name)
      : is_c_(name.ends_with(".c") || name.ends_with(".C") || name.ends_with(".h")) {}

  Markup run(std::string_view line) {
    Markup made;
    while (!line.empty()) {
      if (open_ == nullptr) {
        const std::size_t start = comment_start(line);
        made += line.substr(0, start);
        line.remove_prefix(start);
        if (line.empty()) break;
        const char* kind = is_c_ && line.substr(2).starts_with('@') ? "annotation" : "comment";
        if (!line.starts_with("/*")) return made + styled("span", kind, line);
        open_ = kind;
      }
      const std::size_t close = line.find("*/");
      const std::size_t size = close == line.npos ? line.size() : close + 2;
      made += styled("span", open_, line.substr(0, size));
      line.remove_prefix(size);
      if (close != line.npos) open_ = nullptr;
    }
    return made;
  }

 private:
  [[nodiscard]] std::size_t comment_start(std::string_view line) const {
    char quote = 0;
    for (std::size_t at = 0; at < line.size(); ++at) {
      const std::string_view rest = line.substr(at);
      if (quote == 0 && (is_c_ ? rest.starts_with("//") || rest.starts_with("/*") : rest[0] == '#'))
        return at;
      if (quote != 0 && rest[0] == '\\')
        ++at;
      else if (rest[0] == quote)
        quote = 0;
      else if (quote == 0 && (rest[0] == '"' || rest[0] == '\''))
        quote = rest[0];
    }
    return line.size();
  }

  bool is_c_;
  const char* open_ = nullptr;  // the kind of the comment that the last line left open
};

}  // namespace

Markup source_view(const std::vector<const SourceText*>& files, const std::set<SourcePlace>& coded,
                   const Trail& trail) {
  Markup view;
  std::size_t shown = 0;
  for (std::size_t file = 0; file < files.size() && shown < 2 * most_lines; ++file, ++shown) {
    Markup earlier;
    Markup lines;
    std::size_t count = 0;
    Highlighter highlighter(files[file]->name);
    std::string_view rest = files[file]->text;
    if (rest.empty())
      lines = styled("p", "remark",
                     prose("The text of this file was left out. `fpcc explain SOURCE --html FILE` "
                           "makes this page with it."));
    for (SourcePlace place{file, 1}; !rest.empty(); ++place.line) {
      const std::string_view line = take_line(rest);
      std::string classes = coded.contains(place) ? " coded" : "";
      if (trail.lines.contains(place)) classes += " passed";
      if (trail.last_line == place) classes += " failing";
      if (classes.empty() && shown >= most_lines) continue;
      ++shown;
      lines += element("div", {{"class", "line" + classes}, {"id", line_id(place)}},
                       styled("span", "number", std::to_string(place.line)) +
                           plain("code", highlighter.run(shortened(line, longest_line))));
      if (++count % stretch_lines == 0)
        earlier +=
            styled("div", shown > 5 * stretch_lines ? "stretch" : "", std::exchange(lines, {}));
    }
    view += styled("div", "file",
                   plain("h3", shortened(files[file]->name, longest_line)) + earlier + lines);
  }
  return view;
}

}  // namespace fpcc::report
