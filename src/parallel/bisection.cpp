#include <memory>
#include <stdexcept>

#include "parallel/partition.hpp"
#include "parallel/ranks.hpp"

#ifdef SHARDWAVE_MPI
#include <mpi.h>
#include <zoltan.h>
#endif

namespace shardwave {

#ifdef SHARDWAVE_MPI
namespace {

struct WeightedPoints {
  std::span<const Point> points;
  std::span<const double> weights;
  std::int64_t first_number;
};

/// Zoltan's ids may have only 32 bits, so a point's number takes two of them.
constexpr int number_words = 2;

void describe(Zoltan_Struct* zoltan, WeightedPoints& input) {
  const auto count = [](void* data, int* error) {
    *error = ZOLTAN_OK;
    return static_cast<int>(static_cast<WeightedPoints*>(data)->points.size());
  };
  const auto list = [](void* data, int, int, ZOLTAN_ID_PTR numbers, ZOLTAN_ID_PTR places, int,
                       float* weights, int* error) {
    const auto& own = *static_cast<WeightedPoints*>(data);
    for (std::size_t n = 0; n < own.points.size(); ++n) {
      const std::uint64_t number = own.first_number + n;
      numbers[number_words * n] = number >> 32U;
      numbers[number_words * n + 1] = number & UINT32_MAX;
      places[n] = n;
      weights[n] = static_cast<float>(own.weights[n]);
    }
    *error = ZOLTAN_OK;
  };
  const auto dimensions = [](void*, int* error) {
    *error = ZOLTAN_OK;
    return 3;
  };
  const auto locate = [](void* data, int, int, int asked, ZOLTAN_ID_PTR, ZOLTAN_ID_PTR places, int,
                         double* coordinates, int* error) {
    for (std::ptrdiff_t n = 0; n < asked; ++n) {
      const Point& point = static_cast<WeightedPoints*>(data)->points[places[n]];
      std::copy_n(point.entry, 3, coordinates + 3 * n);
    }
    *error = ZOLTAN_OK;
  };
  Zoltan_Set_Num_Obj_Fn(zoltan, count, &input);
  Zoltan_Set_Obj_List_Fn(zoltan, list, &input);
  Zoltan_Set_Num_Geom_Fn(zoltan, dimensions, &input);
  Zoltan_Set_Geom_Multi_Fn(zoltan, locate, &input);
}

/// One of the two lists that Zoltan returns.
struct Moves {
  Moves() = default;
  Moves(const Moves&) = delete;
  Moves& operator=(const Moves&) = delete;
  ~Moves() { Zoltan_LB_Free_Part(&numbers, &places, &ranks, &parts); }

  int count = 0;
  ZOLTAN_ID_PTR numbers = nullptr;
  ZOLTAN_ID_PTR places = nullptr;
  int* ranks = nullptr;
  int* parts = nullptr;
};

}  // namespace
#endif

std::vector<int> divide_points(std::span<const Point> points,
                               [[maybe_unused]] std::span<const double> weights) {
  std::vector<int> owners(points.size(), rank_index());
#ifdef SHARDWAVE_MPI
  if (rank_count() == 1) return owners;
  WeightedPoints input{points, weights, share_of(std::ssize(points)).begin};
  float version = 0;
  Zoltan_Initialize(0, nullptr, &version);
  const auto destroy = [](Zoltan_Struct* used) { Zoltan_Destroy(&used); };
  const std::unique_ptr<Zoltan_Struct, decltype(destroy)> zoltan(Zoltan_Create(MPI_COMM_WORLD));
  // Rectilinear cuts keep the rows of a lattice whole, which suits the vector kernels.
  for (const auto& [name, value] : {std::pair("DEBUG_LEVEL", "0"),
                                    {"LB_METHOD", "RCB"},
                                    {"NUM_GID_ENTRIES", "2"},
                                    {"OBJ_WEIGHT_DIM", "1"},
                                    {"RETURN_LISTS", "EXPORT"},
                                    {"RCB_RECTILINEAR_BLOCKS", "1"},
                                    {"RCB_RECOMPUTE_BOX", "1"},
                                    {"REMAP", "0"},
                                    {"IMBALANCE_TOL", "1e9"},
                                    {"CHECK_GEOM", "0"}}) {
    Zoltan_Set_Param(zoltan.get(), name, value);
  }
  describe(zoltan.get(), input);
  int changed = 0;
  int words = 0;
  Moves in;
  Moves out;
  const int status = Zoltan_LB_Partition(zoltan.get(), &changed, &words, &words, &in.count,
                                         &in.numbers, &in.places, &in.ranks, &in.parts, &out.count,
                                         &out.numbers, &out.places, &out.ranks, &out.parts);
  if (status < 0) throw std::runtime_error("Zoltan could not divide the nodes among the ranks");
  for (int n = 0; n < out.count; ++n) owners[out.places[n]] = out.ranks[n];
#endif
  return owners;
}

}  // namespace shardwave
