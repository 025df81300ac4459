/// The bodies as the gas sees them; docs/method.md has the method. The members are collective.
/// Their lists have one entry for each of the solid cells that this rank last passed to `expect`.
#pragma once

#include "gas/finite_volume/initial_gas.hpp"
#include "gas/finite_volume/moving_walls/cut_cell_buffers.hpp"
#include "gas/finite_volume/moving_walls/solid_copies.hpp"
#include "gas/finite_volume/regridder.hpp"

namespace shardwave {

/// The load of the gas on a solid cell in the gas's last step. Had the cell been faster by Δv, the
/// force would have been less by the impedance times Δv.
struct CellLoad {
  Point force{};
  Mat<double, 3> impedance{};
  Vec<double, most_faces> overpressures{};

  bool is_none() const { return force == Point{} && impedance == Mat<double, 3>{}; }
  double total_impedance() const { return impedance[0][0] + impedance[1][1] + impedance[2][2]; }
  void operator+=(const CellLoad& other) {
    force += other.force;
    impedance += other.impedance;
    overpressures += other.overpressures;
  }
};

/// The cell's mean velocity over that step, and the impulse and the work that it took.
struct CellMotion {
  Point velocity{};
  Point impulse{};
  double work = 0;
};

/// How the gas settles its accounts with one body.
struct WallBody {
  /// Bodies that are tied together form one structure, which is known by its first body's index.
  int structure = 0;
  /// A structure without supports takes exactly the momentum that the gas gives up. One with
  /// supports takes the pressure on its true surface, and its supports take the difference.
  bool is_free = true;
};

class MovingWalls {
 public:
  /// The grid and the regridder must outlive it.
  MovingWalls(Hierarchy& grid, Regridder& regridder, std::vector<WallBody> bodies);

  /// Whether a solid cell with no facets and these bounds could cover the centre of a gas cell.
  bool notices(const Box& bounds) const;

  /// Takes the solid cells for the next layout, and asks for the finest blocks around them and a
  /// distance `travel` beyond.
  void expect(std::vector<SolidCell> cells, double travel);

  /// These three make walls of the expected cells: at time 0, after the bodies have moved, and for
  /// a gas that has had the same walls already.
  void start(const InitialGas& initial);
  void move();
  void restore();
  bool has_started() const { return started_; }

  /// Sets the walls' speeds for the next step.
  void set_velocities(std::vector<Point> velocities);
  /// The signal rate, in finest cells a second, that keeps a wall from crossing half a cell in a
  /// step.
  double rate() const { return rate_; }

  std::vector<CellLoad> loads() const;
  /// Gives the gas the difference between what it gave and what the bodies took.
  void respond(std::span<const CellMotion> motions, double dt);

  /// The gas that the buffers hold, less that in covered cells, per volume of a finest cell.
  CellState correction() const;
  /// The room that bodies take, in finest cells.
  double filled_cells() const;

  void add_fallbacks(Fallbacks& fallbacks) const;
  void add_fallback_places(FallbackPlaces& places) const;

  /// Takes the walls out of the blocks before those change ranks. `restore` must follow.
  void withdraw();
  /// After reading, `expect` and `restore` must follow.
  void serialize(const Archive& archive);

 private:
  /// A solid that feels drag, and the finest cell that holds it.
  struct DraggedSolid {
    int solid;
    Index3 cell;
  };

  /// Takes the present walls out of the grid, and returns them.
  WallLayout take_layout();
  /// Puts new walls into the grid. The blocks of `earlier` are included, even if they are now
  /// empty.
  void lay_out(const WallView& earlier);
  void find_dragged_solids(const std::vector<bool>& reached);
  std::vector<BufferEntry> list_buffers() const;
  const WallBody& body_of(int solid) const { return bodies_[copies_.cells()[solid].body]; }
  void set_speeds(std::span<const Point> velocities);
  void add_free_bodies_share(std::vector<CellLoad>& loads) const;
  void release_buffers(double dt);

  Hierarchy& grid_;
  Regridder& regridder_;
  std::vector<WallBody> bodies_;
  bool started_ = false;
  std::vector<SolidCell> own_;
  std::vector<Point> own_velocities_;
  SolidCopies copies_;
  std::vector<Point> velocities_;
  WallLayout& layout_ = grid_.body_walls;
  std::vector<DraggedSolid> dragged_;
  /// The buffers, while they wait for `restore`.
  std::vector<BufferEntry> withdrawn_;
  double rate_ = 0;
  /// The speed of the fastest side on any rank, and on this one, in cells a second.
  double fastest_side_ = 0;
  double own_fastest_side_ = 0;
  UnplacedGas unplaced_;
  std::int64_t missing_blocks_ = 0;
  Extent missing_places_;
};

}  // namespace shardwave
