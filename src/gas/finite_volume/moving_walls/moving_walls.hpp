/// Bodies as the gas sees them; docs/method.md has the method. The members are collective, and
/// lists have an entry for each of the cells that this rank last gave.
#pragma once

#include "gas/finite_volume/moving_walls/solid_copies.hpp"
#include "gas/finite_volume/moving_walls/wall_layout.hpp"
#include "gas/finite_volume/regridder.hpp"

namespace shardwave {

/// What the gas did to a solid cell in its last step. Had the cell been faster by Δv, the force
/// would have been less by the impedance times that.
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

/// What the cell then did and took over that step.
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

  /// Whether the gas can tell that a cell with no facets is there.
  bool notices(const Box& bounds) const;

  /// Asks for the finest blocks around these cells, and `travel` further.
  void expect(std::vector<SolidCell> cells, double travel);

  /// These three make walls of the cells that it expects. At time 0, `gas_at(cell)` is the gas at a
  /// centre; `restore` is for a gas that has had these walls already.
  void start(const std::function<CellState(const Index3&)>& gas_at);
  bool has_started() const { return started_; }
  void move();
  void restore();

  /// Sets the walls' speeds for the next step.
  void set_velocities(std::vector<Point> velocities);
  /// As the rate of a signal in the finest cells: a wall crosses under half of one in a step.
  double rate() const { return rate_; }

  std::vector<CellLoad> loads() const;
  /// Gives the gas the difference between what it gave and what the bodies took.
  void respond(std::span<const CellMotion> motions, double dt);

  /// For each finest cell's volume: what the ledgers hold, less what covered cells do.
  CellState correction() const;
  /// The room that bodies take, in finest cells.
  double filled_cells() const;

  void add_fallbacks(Fallbacks& fallbacks) const;
  void add_fallback_places(FallbackPlaces& places) const;

  /// Before the blocks change ranks; `restore` must follow.
  void withdraw();
  /// When it reads, `expect` and `restore` must follow.
  void serialize(const Archive& archive);

 private:
  /// A solid that feels drag, and the finest cell that holds it.
  struct Drifter {
    int solid;
    Index3 cell;
  };

  /// `earlier` blocks get a layout too, even if it is empty.
  WallLayout lay_out(const WallLayout& earlier);
  void find_drifters(const std::vector<bool>& reached);
  std::vector<LedgerEntry> list_ledgers() const;
  const WallBody& body_of(int solid) const { return bodies_[copies_.cells()[solid].body]; }
  void set_speeds(std::span<const Point> velocities);
  void add_free_bodies_share(std::vector<CellLoad>& loads) const;
  void release_ledgers(double dt);

  Hierarchy& grid_;
  Regridder& regridder_;
  std::vector<WallBody> bodies_;
  bool started_ = false;
  std::vector<SolidCell> own_;
  std::vector<Point> own_velocities_;
  SolidCopies copies_;
  std::vector<Point> velocities_;
  WallLayout layout_;
  std::vector<Drifter> drifters_;
  /// Between `withdraw` or `serialize`, and `restore`.
  std::vector<LedgerEntry> withdrawn_;
  double rate_ = 0;
  /// Of any side, in cells a second.
  double fastest_side_ = 0;
  double own_fastest_side_ = 0;
  Unsettled unsettled_;
  std::int64_t missing_blocks_ = 0;
  Extent missing_places_;
};

}  // namespace shardwave
