#include "paper/grid/spline_axis.hpp"

#include <algorithm>

namespace shardwave {

SplineAxis::SplineAxis(const std::vector<double>& edges, bool periodic)
    : elements_(static_cast<int>(edges.size()) - 1),
      periodic_(periodic),
      knots_(edges.size() + 2 * margin) {
  std::copy(edges.begin(), edges.end(), knots_.begin() + margin);
  for (int k = 1; k <= margin; ++k) {
    knots_[margin - k] = edge(1 - k) - width(image(-k));
    knots_[margin + elements_ + k] = edge(elements_ + k - 1) + width(image(elements_ + k - 1));
  }
  for (int e = -1; e <= elements_; ++e) {
    curvature_.push_back(
        {1 / (width(e) * (width(e - 1) + width(e))), 1 / (width(e) * (width(e) + width(e + 1)))});
  }
}

int SplineAxis::locate(double x) const {
  const auto first_inner = knots_.begin() + margin + 1;
  return static_cast<int>(std::upper_bound(first_inner, first_inner + elements_ - 1, x) -
                          first_inner);
}

int SplineAxis::image(int point) const {
  const int period = periodic_ ? elements_ : 2 * elements_;
  const int wrapped = (point % period + period) % period;
  return wrapped < elements_ ? wrapped : period - 1 - wrapped;
}

}  // namespace shardwave
