#include "producer/solver/lattice.hpp"

#include "producer/solver/linear.hpp"

namespace fpcc::solver {
namespace {

// Only the Gram-Schmidt data is kept: vector i is orthogonal vector i plus the sum, over j < i, of
// shares_[i][j] times orthogonal vector j, whose squared length is lengths_[j].
class Reduction {
 public:
  explicit Reduction(const std::vector<std::vector<mpz_class>>& vectors)
      : shares_(vectors.size(), std::vector<mpq_class>(vectors.size())) {
    for (std::size_t i = 0; i < vectors.size(); ++i) {
      for (std::size_t j = 0; j <= i; ++j) {
        mpq_class product = 0;
        for (std::size_t k = 0; k < vectors[i].size(); ++k)
          product += vectors[i][k] * vectors[j][k];
        for (std::size_t k = 0; k < j; ++k) product -= shares_[i][k] * shares_[j][k] * lengths_[k];
        if (j == i) lengths_.push_back(product);
        shares_[i][j] = product / lengths_[j];
      }
    }
  }

  std::vector<BasisStep> run() {
    for (std::size_t i = 1; i < lengths_.size();) {
      for (std::size_t j = i; j-- > 0;) shorten(i, j);
      const mpq_class& share = shares_[i][i - 1];
      if (lengths_[i] >= (mpq_class(3, 4) - share * share) * lengths_[i - 1]) {
        ++i;
      } else {
        swap_with_previous(i);
        if (i > 1) --i;
      }
    }
    return steps_;
  }

 private:
  void shorten(std::size_t i, std::size_t j) {
    const mpq_class rounded = shares_[i][j] + mpq_class(1, 2);
    const mpz_class times = floor_quotient(rounded.get_num(), rounded.get_den());
    if (times == 0) return;
    for (std::size_t k = 0; k <= j; ++k) shares_[i][k] -= times * shares_[j][k];
    steps_.push_back({i, j, times});
  }

  void swap_with_previous(std::size_t i) {
    const mpq_class share = shares_[i][i - 1];
    const mpq_class length = lengths_[i] + share * share * lengths_[i - 1];
    shares_[i][i - 1] = share * lengths_[i - 1] / length;
    lengths_[i] = lengths_[i] * lengths_[i - 1] / length;
    lengths_[i - 1] = length;
    for (std::size_t k = 0; k + 1 < i; ++k) swap(shares_[i][k], shares_[i - 1][k]);
    for (std::size_t later = i + 1; later < lengths_.size(); ++later) {
      const mpq_class old = shares_[later][i];
      shares_[later][i] = shares_[later][i - 1] - share * old;
      shares_[later][i - 1] = old + shares_[i][i - 1] * shares_[later][i];
    }
    steps_.push_back({i, i - 1, 0});
  }

  std::vector<std::vector<mpq_class>> shares_;
  std::vector<mpq_class> lengths_;
  std::vector<BasisStep> steps_;
};

}  // namespace

std::vector<BasisStep> reduce_basis(const std::vector<std::vector<mpz_class>>& vectors) {
  return Reduction(vectors).run();
}

}  // namespace fpcc::solver
