/// Where loose pieces go after the run, under gravity and drag in still air.
#pragma once

#include "model/case.hpp"
#include "model/results.hpp"

namespace shardwave {

class Flight {
 public:
  /// A case with no gravity gets the Earth's, along its last axis.
  explicit Flight(const Case& spec);

  /// The point at which a piece's centre meets the ground. A held or grounded piece stays put.
  Point landing(const Fragment& piece) const;

  /// The GSA-TS01 condition of a piece from a pane at `pane`, with the room along `inward`. It is
  /// an index into glazing_hazard_names, of "3a" or worse.
  int glazing_hazard(const Fragment& piece, const Point& pane, const Point& inward) const;

 private:
  double height(const Point& point) const { return dot(point, up_) - ground_; }
  /// Integrates a piece's flight until it lands or beyond(position) turns positive.
  template <class Beyond>
  Point fly(const Fragment& piece, const Beyond& beyond) const;

  Point gravity_;
  Point up_;
  double ground_ = 0;
};

/// Sets each piece's `landing`, in a case with gravity.
std::vector<Fragment> with_landings(const Case& spec, std::vector<Fragment> pieces);

}  // namespace shardwave
