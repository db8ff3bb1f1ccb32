// The control-flow graph of one routine, as SVG.
#include <algorithm>
#include <utility>

#include "producer/report/layered_layout.hpp"
#include "producer/report/panes.hpp"

namespace fpcc::report {

using namespace page;

namespace {

constexpr std::size_t longest_text = 28;
constexpr double character_width = 7.3;  // of the monospaced type, at 12 pixels
constexpr int line_height = 16;
constexpr int padding = 8;

struct Node {
  std::string classes;
  std::vector<std::string> lines;
  std::optional<Address> target;
};

class GraphDrawer {
 public:
  GraphDrawer(const AnnotatedCode& code, const Routine& routine, const Trail& trail)
      : code_(code), routine_(routine), trail_(trail) {}

  Markup run() {
    for (const Block& block : routine_.blocks) by_address_[block.first] = add(node_of(block));
    for (std::size_t i = 0; i < routine_.blocks.size(); ++i) add_exits(i, routine_.blocks[i]);
    lay_out(picture_);
    Markup shapes;
    // The failing path comes last, to lie on top where arrows share a line.
    for (const bool is_passed : {false, true})
      for (std::size_t i = 0; i < picture_.arrows.size(); ++i)
        if (edges_[i].is_passed == is_passed) shapes += drawn(picture_.arrows[i], edges_[i]);
    for (std::size_t i = 0; i < nodes_.size(); ++i) shapes += drawn(picture_.boxes[i], nodes_[i]);
    return element("svg",
                   {{"viewBox", "0 0 " + std::to_string(picture_.width) + " " +
                                    std::to_string(picture_.height)},
                    {"width", picture_.width},
                    {"height", picture_.height},
                    {"role", "group"},
                    {"aria-label", "The control flow of " + routine_.name}},
                   shapes);
  }

 private:
  struct Edge {
    Exit::Kind kind;
    bool is_passed;
  };

  std::size_t add(Node node) {
    std::size_t widest = 0;
    for (std::string& line : node.lines) {
      line = shortened(line, longest_text);
      widest = std::max(widest, character_count(line));
    }
    picture_.boxes.push_back(
        {static_cast<int>(character_width * static_cast<double>(widest)) + 2 * padding + 4,
         line_height * static_cast<int>(node.lines.size()) + padding + 2});
    nodes_.push_back(std::move(node));
    return nodes_.size() - 1;
  }

  [[nodiscard]] std::string extent_of(const Block& block) const {
    const std::optional<SourcePlace> last = code_.place_at(block.last);
    if (!last) {
      const Address count = block.last - block.first + 1;
      return std::to_string(count) + (count == 1 ? " instruction" : " instructions");
    }
    std::size_t low = last->line;
    std::size_t high = last->line;
    for (Address at = block.first; at < block.last; ++at) {
      const std::optional<SourcePlace> place = code_.place_at(at);
      if (!place || place->file != last->file) continue;
      low = std::min(low, place->line);
      high = std::max(high, place->line);
    }
    return low == high ? "line " + std::to_string(low)
                       : "lines " + std::to_string(low) + "–" + std::to_string(high);
  }

  [[nodiscard]] Node node_of(const Block& block) const {
    Node node{"node own", {code_.name_of(block.first), extent_of(block)}, block.first};
    const Instruction last = decode(code_.word_at(block.last).value_or(0));
    const Form form = operation(last.opcode).form;
    const std::string text = disassemble(code_.word_at(block.last).value_or(0), block.last);
    if (form == Form::branch) node.lines.push_back(text.substr(0, text.rfind(' ')));
    if (form == Form::jump_register || block.exits.empty())
      node.lines.push_back(form == Form::jump_register && last.b == return_register ? "return"
                                                                                    : text);
    if (block.is_loop_head) node.classes += " loop";
    if (block.exits.empty()) node.classes += " end";
    const auto passed = trail_.instructions.lower_bound(block.first);
    if (passed != trail_.instructions.end() && *passed <= block.last) node.classes += " passed";
    if (trail_.last_instruction >= block.first && trail_.last_instruction <= block.last)
      node.classes += " failing";
    return node;
  }

  [[nodiscard]] std::optional<Address> if_code(std::optional<Address> address) const {
    return address && code_.word_at(*address) ? address : std::nullopt;
  }

  [[nodiscard]] std::optional<Node> call_in(const Block& block) const {
    const Instruction last = decode(code_.word_at(block.last).value_or(0));
    if (last.opcode == Opcode::host)
      return Node{"node call", {"host " + code_.host_name(last)}, block.last};
    if (block.callee)
      return Node{"node call",
                  {"call " + code_.name_of(*block.callee)},
                  if_code(block.callee).value_or(block.last)};
    if (last.opcode != Opcode::callr) return std::nullopt;
    return Node{"node call", {"call through r" + std::to_string(last.b)}, block.last};
  }

  void add_exits(std::size_t from, const Block& block) {
    const auto is_passed = [&](const Exit& exit) {
      return trail_.moves.contains({block.last, exit.to});
    };
    if (std::optional<Node> call = call_in(block)) {
      const std::size_t caller = std::exchange(from, add(std::move(*call)));
      picture_.arrows.push_back({caller, from});
      edges_.push_back({Exit::onward, is_passed(block.exits.at(0))});
    }
    for (const Exit& exit : block.exits) {
      if (!by_address_.contains(exit.to))
        by_address_[exit.to] =
            add({"node elsewhere",
                 {(if_code(exit.to) ? "to " : "out of the code: ") + code_.name_of(exit.to)},
                 if_code(exit.to)});
      const std::size_t to = by_address_[exit.to];
      picture_.arrows.push_back({from, to, exit.is_back && to < routine_.blocks.size()});
      edges_.push_back({exit.kind, is_passed(exit)});
    }
  }

  [[nodiscard]] Markup drawn(const Arrow& arrow, const Edge& edge) const {
    std::string classes = arrow.is_back ? "edge back" : "edge";
    if (edge.kind == Exit::computed) classes += " computed";
    if (edge.is_passed) classes += " passed";
    const Box& from = picture_.boxes[arrow.from];
    const std::string head = "M" + std::to_string(arrow.end_x) + " " +
                             std::to_string(picture_.boxes[arrow.to].top) + "l-4 -8h8z";
    Markup shapes = element("path", {{"d", arrow.path}}, {}) +
                    element("path", {{"class", "head"}, {"d", head}}, {});
    const bool is_left = arrow.start_x < from.left + from.width / 2;
    if (edge.kind == Exit::taken || edge.kind == Exit::not_taken)
      shapes += element("text",
                        {{"x", arrow.start_x + (is_left ? -6 : 6)},
                         {"y", from.top + from.height + 11},
                         {"text-anchor", is_left ? "end" : ""}},
                        edge.kind == Exit::taken ? "yes" : "no");
    return styled("g", classes, shapes);
  }

  static Markup drawn(const Box& box, const Node& node) {
    Markup shapes = element("rect",
                            {{"x", box.left},
                             {"y", box.top},
                             {"width", box.width},
                             {"height", box.height},
                             {"rx", node.lines.size() == 1 ? box.height / 2 : 5}},
                            {});
    int baseline = box.top + 1;
    for (const std::string& line : node.lines)
      shapes +=
          element("text", {{"x", box.left + box.width / 2}, {"y", baseline += line_height}}, line);
    return node.target ? link(instruction_id(*node.target), {{"class", node.classes}}, shapes)
                       : styled("g", node.classes, shapes);
  }

  const AnnotatedCode& code_;
  const Routine& routine_;
  const Trail& trail_;
  Picture picture_;
  std::vector<Node> nodes_;  // by box: the blocks, then calls and places elsewhere
  std::vector<Edge> edges_;  // by arrow
  std::map<Address, std::size_t> by_address_;
};

}  // namespace

Markup graph_view(const AnnotatedCode& code, const Routine& routine, const Trail& trail) {
  return GraphDrawer(code, routine, trail).run();
}

}  // namespace fpcc::report
