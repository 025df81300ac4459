/// The flux registers between a level and the next finer one (Berger and Colella, J. Comput. Phys.
/// 82, 1989). Over a step of the coarser level, both levels sum their fluxes through the faces that
/// they share. The coarse cells are then corrected to the fine fluxes, which makes the step
/// conservative.
#pragma once

#include "gas/finite_volume/hierarchy.hpp"

namespace shardwave {

/// One face of a fine block beyond which the coarser level goes on.
struct FluxRegister {
  BlockId fine;
  BlockId coarse;
  int axis;
  /// The end of the fine block along that axis: 0 or 1.
  int end;
  /// The index of the face in the coarse block.
  int face;
};

class FluxRegisters {
 public:
  /// `level` is the coarser of the two. The grid must outlive it.
  FluxRegisters(Hierarchy& grid, int level);

  /// Finds and clears the registers before a step of the coarser level. The blocks of both levels
  /// must then stay as they are until `correct`.
  void begin();

  /// Whether a block of either level has a register across this axis.
  bool has_register(const Block& block, int axis) const;

  /// Adds the fluxes of a block of either level, as SweepJob::fluxes holds them.
  void add_fluxes(const Block& block, int axis, double dt, const std::byte* fluxes);

  /// Collective. Corrects the coarse cells.
  void correct();

 private:
  template <class Number>
  void add_fine_fluxes(int index, double dt, const Number* planes);
  template <class Number>
  void set_coarse_fluxes(int index, double dt, const Number* planes);
  /// Returns whether the cells stay positive.
  bool correct_cells(int index) const;
  void send_fine_fluxes();

  Hierarchy& grid_;
  const Level& coarse_;
  const Level& fine_;
  /// The number of values in each register: one for each field at each coarse cell's face.
  std::size_t length_;
  /// The registers are grouped by fine block. `by_coarse_` has their indices grouped by coarse
  /// block.
  std::vector<FluxRegister> registers_;
  std::vector<int> by_coarse_;
  /// The integrals of the flux over time, as each level has them.
  std::vector<double> fine_fluxes_;
  std::vector<double> coarse_fluxes_;
};

}  // namespace shardwave
