#include "gas/common/initial_state.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "model/errors.hpp"

namespace shardwave {
namespace {

double field_value(const Field& field, const std::string& key, const char* name, bool positive,
                   const Point& point, int dimension) {
  const double value = field(point);
  if (std::isfinite(value) && (value > 0 || !positive)) return value;
  throw InputError(key + "." + name, fmt::format("the {} must be {}, but is {:g} at {}", name,
                                                 positive ? "positive and finite" : "finite", value,
                                                 describe_position(point, dimension)));
}

/// How small a piece of a cell must be for a curved surface to count as flat in it.
template <int D>
double flat_size(const Shape& shape) {
  const Box bounds = bounding_box(shape, D);
  const Point extent = bounds.max - bounds.min;
  const auto [shortest, longest] = std::minmax_element(extent.entry, extent.entry + D);
  double thickness = *shortest;
  std::visit(
      [&](const auto& kind) {
        if constexpr (requires { kind.inner_radius; }) {
          thickness = min(thickness, 2 * (kind.radius - kind.inner_radius));
        }
      },
      shape);
  // The bound keeps a very thin shape from taking very long.
  return max(thickness / (D == 2 ? 256 : 48), *longest / (D == 2 ? 16384 : 256));
}

/// Integrates U over a box, cutting it up where the surface of a region passes through.
template <int D>
class RegionIntegrator {
 public:
  using State = GasState<double, D>;

  RegionIntegrator(const GasSpec& spec, const IdealGas& gas) : gas_(gas) {
    layers_.push_back({nullptr, &spec.ambient, "gas"});
    for (const GasRegion& region : spec.regions) {
      layers_.push_back({&region.shape, &region.state,
                         fmt::format("gas.region.{}", layers_.size() - 1),
                         flat_size<D>(region.shape)});
    }
    for (Layer& layer : layers_) {
      layer.varies = has_formula(*layer.state);
      if (!layer.varies) layer.constant = evaluate(layer, spec.box.min);
    }
  }

  State average(const Box& cell) {
    for (int k = 0; k < D; ++k) largest_piece_[k] = 0.6 * (cell.max[k] - cell.min[k]);
    return average(cell, static_cast<int>(layers_.size()) - 1);
  }

  /// A region that later ones hide is no error; one outside the box is.
  void check_every_region_is_in(const Box& box) {
    largest_piece_ = box.max - box.min;
    for (int index = 1; index < static_cast<int>(layers_.size()); ++index) {
      if (!layers_[index].used) average(box, index);
      if (!layers_[index].used) {
        throw InputError(layers_[index].key + ".shape", "the region covers none of the gas box");
      }
    }
  }

 private:
  /// The ambient gas, or a region over it.
  struct Layer {
    const Shape* shape = nullptr;
    const GasStateSpec* state = nullptr;
    std::string key;
    double flat_size = 0;
    bool varies = false;
    bool used = false;
    State constant{};
  };

  State evaluate(const Layer& layer, const Point& point) const {
    return gas_.conserved(primitive_of<D>(*layer.state, layer.key, gas_, point));
  }

  /// The mean of a layer over a cell, from two Gauss points in each direction.
  State fill(Layer& layer, const Box& cell) const {
    layer.used = true;
    if (!layer.varies) return layer.constant;
    State sum{};
    for (int corner = 0; corner < 1 << D; ++corner) {
      sum += evaluate(layer, resized<3>(make_vec<D>([&](int k) {
                        const double offset = ((corner >> k & 1) - 0.5) / sqrt(3.0);
                        return std::lerp(cell.min[k], cell.max[k], 0.5 + offset);
                      })));
    }
    return (1.0 / (1 << D)) * sum;
  }

  /// The mean over a cell of the layers up to `top`.
  State average(const Box& cell, int top) {
    if (top == 0) return fill(layers_[0], cell);
    const Box* box = std::get_if<Box>(layers_[top].shape);
    return box != nullptr ? average_with_box(cell, top, *box) : average_with_surface(cell, top);
  }

  State average_of_halves(const Box& cell, int top, int axis, double cut) {
    Box lower = cell;
    Box upper = cell;
    lower.max[axis] = upper.min[axis] = cut;
    const double length = cell.max[axis] - cell.min[axis];
    return mix(average(lower, top), (cut - cell.min[axis]) / length, average(upper, top));
  }

  static State mix(const State& first, double share, const State& second) {
    return first == second ? first : share * first + (1 - share) * second;
  }

  State average_with_box(const Box& cell, int top, const Box& box) {
    for (int k = 0; k < D; ++k) {
      if (box.min[k] >= cell.max[k] || box.max[k] <= cell.min[k]) return average(cell, top - 1);
    }
    for (int k = 0; k < D; ++k) {
      if (box.min[k] > cell.min[k]) return average_of_halves(cell, top, k, box.min[k]);
      if (box.max[k] < cell.max[k]) return average_of_halves(cell, top, k, box.max[k]);
    }
    return fill(layers_[top], cell);
  }

  State average_with_surface(const Box& cell, int top) {
    Layer& layer = layers_[top];
    const Point extent = cell.max - cell.min;
    const Point middle = cell.min + 0.5 * extent;
    const double distance = signed_distance(*layer.shape, middle, D);
    if (!(distance < norm(extent) / 2)) return average(cell, top - 1);
    if (distance <= -norm(extent) / 2) return fill(layer, cell);
    int axis = -1;
    for (int k = 0; k < D; ++k) {
      const bool divisible = cell.min[k] < middle[k] && middle[k] < cell.max[k];
      // The margins keep rounding from cutting a cell and its mirror image differently.
      const bool too_long = extent[k] > (1 + 1e-9) * min(layer.flat_size, largest_piece_[k]);
      if (divisible && too_long && (axis < 0 || extent[k] > (1 + 1e-9) * extent[axis])) axis = k;
    }
    if (axis >= 0) return average_of_halves(cell, top, axis, middle[axis]);

    // How much the distance changes across the piece, along each axis.
    const Point change = resized<3>(make_vec<D>([&](int k) {
      Point step{};
      step[k] = extent[k] / 2;
      return signed_distance(*layer.shape, middle + step, D) -
             signed_distance(*layer.shape, middle - step, D);
    }));
    const double share = std::clamp(0.5 - distance / max(norm(change), 1e-300), 0.0, 1.0);
    if (share < 1e-9) return average(cell, top - 1);
    // A formula need only hold inside its region, so it is read in the middle of that part.
    const Point inside = make_vec<3>([&](int k) {
      return middle[k] - (1 - share) / 2 * extent[k] * change[k] / max(norm(change), 1e-300);
    });
    return mix(fill(layer, {inside, inside}), share, average(cell, top - 1));
  }

  IdealGas gas_;
  std::vector<Layer> layers_;
  Point largest_piece_{};
};

template <int D>
CellAverager cell_averager_in(const GasSpec& spec, const IdealGas& gas) {
  RegionIntegrator<D> integrator(spec, gas);
  integrator.check_every_region_is_in(
      {resized<3>(resized<D>(spec.box.min)), resized<3>(resized<D>(spec.box.max))});
  return [integrator](const Box& cell) mutable {
    const auto mean = integrator.average(cell);
    return gas_state(mean[0], resized<3>(vector_part(mean)), mean[D + 1]);
  };
}

}  // namespace

CellAverager cell_averager(const GasSpec& spec, const IdealGas& gas, int dimension) {
  return dimension == 2 ? cell_averager_in<2>(spec, gas) : cell_averager_in<3>(spec, gas);
}

bool has_formula(const GasStateSpec& state) {
  const auto is_formula = [](const std::optional<Field>& field) {
    return field && field->function;
  };
  return is_formula(state.pressure) || is_formula(state.temperature) || is_formula(state.density) ||
         std::any_of(state.velocity.begin(), state.velocity.end(), is_formula);
}

template <int D>
GasState<double, D> primitive_of(const GasStateSpec& state, const std::string& key,
                                 const IdealGas& gas, const Point& point) {
  const auto read = [&](const std::optional<Field>& field, const char* name) {
    return field ? field_value(*field, key, name, true, point, D) : 0;
  };
  double p = read(state.pressure, "pressure");
  double temperature = read(state.temperature, "temperature");
  const double density = read(state.density, "density");
  if ((p > 0) + (temperature > 0) + (density > 0) != 2) {
    throw InputError(key, "give two of pressure, temperature and density");
  }
  if (p == 0) p = density * gas.gas_constant * temperature;
  if (temperature == 0) temperature = p / (density * gas.gas_constant);
  const auto velocity = make_vec<D>(
      [&](int k) { return field_value(state.velocity[k], key, "velocity", false, point, D); });
  const auto primitive = gas_state(p, velocity, temperature);
  const auto conserved = gas.conserved(primitive);
  if (!(internal_energy(conserved) > 0) || !std::isfinite(dot(conserved, conserved))) {
    throw InputError(key, "the state is too extreme for double precision");
  }
  return primitive;
}

template GasState<double, 2> primitive_of<2>(const GasStateSpec&, const std::string&,
                                             const IdealGas&, const Point&);
template GasState<double, 3> primitive_of<3>(const GasStateSpec&, const std::string&,
                                             const IdealGas&, const Point&);

}  // namespace shardwave
