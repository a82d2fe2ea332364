// Carry points as a search tree, for small bases. Nothing here multiplies digits: the tree is built
// by addition, and is walked by comparison.
//
// Multiplier k has a root with a unit for each digit, and a node for each carry point r/k. The rest
// of r/k after its first digit is again a carry point, so a recurring one makes a cycle of nodes.
#include <array>
#include <vector>

#include "oracle/rows.hpp"

namespace totient::big::oracle {
namespace {

struct Node {
  bool operator==(const Node&) const = default;

  /// A greater digit reaches the point, and a smaller one does not.
  std::uint8_t digit;
  /// The node that decides after an equal digit.
  std::uint8_t next;
};

// Node 0 of each multiplier, which stands for the null pointer.
constexpr Node out_of_reach{max_tree_base - 1, 0};

struct Unit {
  std::uint8_t product;
  std::uint8_t carry;
  Node point;
};

struct Subtree {
  std::array<Unit, max_tree_base> root;
  std::array<Node, max_tree_base> nodes;
};

std::uint8_t narrow(Digit digit) { return static_cast<std::uint8_t>(digit); }

Subtree subtree_for(Digit k, Digit base) {
  // After k*d = carry*base + product, the next carry needs a rest of (base - product)/k or more.
  const auto node_after = [&](Digit product) {
    return narrow(base - product < k ? base - product : 0);
  };
  Subtree tree{};
  tree.nodes[0] = out_of_reach;
  Digit product = 0;
  Digit carry = 0;
  for (Digit digit = 0; digit < base; ++digit) {
    tree.root[digit] = {narrow(product), narrow(carry), {}};
    if (product + k >= base) {
      tree.nodes[++carry] = {narrow(digit), node_after(product)};
      product -= base;
    }
    product += k;
  }
  for (Unit& unit : std::span(tree.root).first(base))
    unit.point = tree.nodes[node_after(unit.product)];
  return tree;
}

class SearchTree {
 public:
  struct Rule {
    [[nodiscard]] Digit multiplier() const { return k; }
    [[nodiscard]] Unit unit(Digit digit) const { return tree->root[digit]; }
    static bool is_in_doubt(Node point) { return point != out_of_reach; }
    static Comparison compare(Node point, Digit digit) { return {digit, point.digit}; }
    [[nodiscard]] Node after(Node point, Digit /*digit*/) const { return tree->nodes[point.next]; }
    [[nodiscard]] Digit add(Digit x, Digit y) const { return std::min(x + y, x + y - base); }

    const Subtree* tree;
    Digit k;
    Digit base;
  };

  explicit SearchTree(Sum base) : base_(static_cast<Digit>(base)) {
    subtrees_.reserve(base_);
    for (Digit k = 0; k < base_; ++k) subtrees_.push_back(subtree_for(k, base_));
  }

  [[nodiscard]] Rule rule(Digit k) const { return {&subtrees_[k], k, base_}; }

 private:
  Digit base_;
  std::vector<Subtree> subtrees_;
};

}  // namespace

std::shared_ptr<const Numeration> search_tree(Digit base) {
  return std::make_shared<Rows<SearchTree>>(base);
}

}  // namespace totient::big::oracle
