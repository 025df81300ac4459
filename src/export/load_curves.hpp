/// A pressure or a force over time, as other programs take it, and operations on such curves.
#pragma once

#include <span>

#include "math/thinned_history.hpp"
#include "report/plot.hpp"

namespace shardwave {

/// A piecewise linear curve from time 0, with increasing times. An empty curve is zero.
using LoadCurve = std::vector<PlotPoint>;

/// Adds a point. Its time is raised if it would merge with the last in the 10 digits that other
/// programs read.
void extend(LoadCurve& curve, double time, double value);

/// Interpolates the curve. Beyond its end, it holds its last value.
double value_on(const LoadCurve& curve, double time);
double peak_of(const LoadCurve& curve);
double impulse_of(const LoadCurve& curve);

/// Multiplies its values by `factor`, and its times by `time_factor`.
LoadCurve scaled(LoadCurve curve, double factor, double time_factor = 1);
LoadCurve sum_of(const LoadCurve& first, const LoadCurve& second);

/// Drops the points that lie within 0.01% of the peak of a straight line between their neighbours.
LoadCurve thinned(const LoadCurve& curve);

/// Returns a curve through the samples that has the recorded impulse between each pair of them.
LoadCurve curve_of(std::span<const LoadSample> samples);

/// Cuts a curve off at `end`, or where it ends itself, and drops it to zero there. Two points at
/// zero follow, so it stays zero in programs that extrapolate as well as in those that hold.
LoadCurve ended_at(LoadCurve curve, double end);

}  // namespace shardwave
