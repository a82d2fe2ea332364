#include "products/range_method.hpp"

#include <algorithm>
#include <cmath>

namespace totient::big {
namespace {

using Way = RangeMethod::Way;

double real(std::size_t size) { return static_cast<double>(size); }

RangeMethod cheaper(const RangeMethod& a, const RangeMethod& b) { return b.cost < a.cost ? b : a; }

double triangle(double side) { return side * (side + 1) / 2; }

struct Method {
  double exponent;
  /// The additions at all depths, as a multiple of Karatsuba's.
  double overhead;
  /// The best width for the strips of a half product, as a share of its size:
  /// 2^(-1/(exponent - 1)).
  double strip;
};

constexpr Method karatsuba{1.5850, 1, 0.3058};
constexpr Method toom3{1.4650, 2, 0.2252};
constexpr Method toom4{1.4037, 3, 0.1796};

// A method costs x*n^exponent - y*n, and at its threshold it breaks even with the one before. For
// Karatsuba's that makes y half of the threshold, or nothing if additions were free.
double cost_past(const Method& method, double n, double threshold, double cost_there,
                 std::size_t karatsuba_threshold) {
  const double y = method.overhead * real(karatsuba_threshold - 2) / 2;
  return (cost_there + y * threshold) * std::pow(n / threshold, method.exponent) - y * n;
}

class Estimator {
 public:
  explicit Estimator(const Multiplier& multiplier) : multiplier_(&multiplier) {}

  [[nodiscard]] RangeMethod cheapest(const Shape& shape) const {
    RangeMethod best = unsplit(shape);
    if (shape.rows < multiplier_->split) return best;
    best = cheaper(best, one_corner(shape, shape.low_cut, Way::low_corner));
    best = cheaper(best, one_corner(shape, shape.high_cut, Way::high_corner));
    if (shape.low_cut == 0 || shape.high_cut == 0) return best;
    return cheaper(best, both_corners(shape));
  }

 private:
  [[nodiscard]] const Method& method_for(double n) const {
    if (n >= real(multiplier_->product.toom4)) return toom4;
    return n >= real(multiplier_->product.toom3) ? toom3 : karatsuba;
  }

  [[nodiscard]] double full_cost(double n) const {
    const Thresholds& from = multiplier_->product;
    const auto past = [&](const Method& method, std::size_t threshold) {
      return cost_past(method, n, real(threshold), full_cost(real(threshold)), from.karatsuba);
    };
    if (n > real(from.toom4)) return past(toom4, from.toom4);
    if (n > real(from.toom3)) return past(toom3, from.toom3);
    return n > real(from.karatsuba) ? past(karatsuba, from.karatsuba) : n * n;
  }

  [[nodiscard]] double karatsuba_middle_cost(double n) const {
    const std::size_t from = multiplier_->karatsuba_middle;
    return n > real(from) ? cost_past(karatsuba, n, real(from), real(from) * real(from), from)
                          : n * n;
  }

  [[nodiscard]] double rectangle_cost(double x, double y) const {
    const double side = std::min(x, y);
    return side == 0 ? 0 : std::max(x, y) / side * full_cost(side);
  }

  [[nodiscard]] double half_cost(double n) const {
    if (n < real(multiplier_->split)) return triangle(n);
    const double strip = method_for(n).strip * n;
    return std::min(triangle(n), full_cost(n - strip) + 2 * half_cost(strip));
  }

  [[nodiscard]] RangeMethod unsplit(const Shape& shape) const {
    const double area = real(shape.length) * real(shape.rows);
    return cheaper(
        {Way::school, area - triangle(real(shape.low_cut)) - triangle(real(shape.high_cut))},
        {Way::full, rectangle_cost(real(shape.length), real(shape.rows))});
  }

  // Mulders' split leaves a square and two strips. When the cut stops short of the main diagonal,
  // each strip is a triangle and a rectangle, and narrower strips may be better: Hars's cut-corner
  // products. What makes the shape longer than a square is taken off first.
  [[nodiscard]] RangeMethod one_corner(const Shape& shape, std::size_t cut, Way way) const {
    const double n = real(shape.rows);
    const double uncut = n - 1 - real(cut);
    RangeMethod best = unsplit({shape.rows, shape.rows, cut, 0});
    for (const double share : {1.0, 0.75, 0.5}) {
      const auto strip = static_cast<std::size_t>(share * method_for(n).strip * n + 1);
      if (strip > cut) continue;
      const double k = real(strip);
      best = cheaper(
          best, {way, full_cost(n - k) + 2 * (half_cost(k) + rectangle_cost(k, uncut)), strip});
    }
    if (best.way != way) return unsplit(shape);
    if (shape.length == shape.rows) return best;
    const std::size_t at = way == Way::low_corner ? shape.rows : shape.length - shape.rows;
    return {Way::split_a, best.cost + rectangle_cost(real(shape.length) - n, n), at, at};
  }

  // The first rows meet only the low cut, and the last only the high one. Those between meet both,
  // and so form a parallelogram, or else meet neither.
  [[nodiscard]] RangeMethod both_corners(const Shape& shape) const {
    const auto [first, second] = std::minmax({shape.first_high_row(), shape.past_low_rows()});
    if (first == 0 && second == shape.rows) return parallelogram(shape.rows, shape.diagonals());

    const auto end_cost = [&](std::size_t rows, std::size_t cut) {
      if (rows == 0) return 0.0;
      const std::size_t rows_cut = std::min(cut, rows - 1);
      return cheapest({std::max(shape.length - (cut - rows_cut), rows), rows, rows_cut, 0}).cost;
    };
    const double between = shape.first_high_row() < shape.past_low_rows()
                               ? parallelogram(second - first, shape.diagonals()).cost
                               : rectangle_cost(real(shape.length), real(second - first));
    const double ends =
        end_cost(first, shape.low_cut) + end_cost(shape.rows - second, shape.high_cut);
    return {Way::split_b, between + ends, first, second};
  }

  // Toom's methods have no middle form. For them a rectangle covers the centre, and leaves a
  // triangle at each end.
  [[nodiscard]] RangeMethod parallelogram(std::size_t rows, std::size_t columns) const {
    const auto [shorter, longer] = std::minmax({real(rows), real(columns)});
    const RangeMethod middle{Way::middle, longer / shorter * karatsuba_middle_cost(shorter)};
    if (shorter < real(multiplier_->product.toom3)) return middle;
    if (rows > columns + columns / 2) {
      return cheaper(middle,
                     {Way::split_b, 2 * parallelogram(rows / 2, columns).cost, rows / 2, rows / 2});
    }
    const double covered =
        rectangle_cost(real(rows), real(columns)) + 2 * half_cost(real(rows) / 2);
    return cheaper(middle, {Way::split_a, covered, rows / 2, rows / 2 + columns});
  }

  const Multiplier* multiplier_;
};

}  // namespace

RangeMethod cheapest_method(const Multiplier& multiplier, const Shape& shape) {
  return Estimator(multiplier).cheapest(shape);
}

}  // namespace totient::big
