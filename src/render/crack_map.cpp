#include "render/crack_map.hpp"

#include "render/cut.hpp"
#include "render/layout.hpp"
#include "render/scale.hpp"

namespace shardwave {
namespace {

struct CrackedNode {
  Point start;
  double spacing;
  /// The crack widths on the back and on the front, in metres.
  std::array<float, 2> widths;
};

std::vector<CrackedNode> cracked_nodes(const SolidArrays& frame, int body) {
  const auto moved = frame.vectors("displacement");
  const auto spacings = frame.numbers("spacing");
  const auto fronts = frame.numbers("crack_width");
  const auto backs = frame.numbers("back_crack_width");
  std::vector<CrackedNode> nodes;
  for (std::size_t n = 0; n < frame.count; ++n) {
    if (frame.body[n] != body) continue;
    nodes.push_back({frame.position[n] - Point{moved[n][0], moved[n][1], moved[n][2]},
                     spacings[n],
                     {backs[n], fronts[n]}});
  }
  return nodes;
}

}  // namespace

std::string draw_crack_map(const SolidArrays& frame, int body, const std::string& name) {
  // The ends of the colour scale, as common logarithms of a width in metres: from a hairline of
  // 0.01 mm to an open crack of 10 mm.
  constexpr double least = -5;
  constexpr double most = -2;
  if (!frame.has("crack_width")) return {};
  std::vector<CrackedNode> nodes = cracked_nodes(frame, body);
  Box box{filled<Point>(HUGE_VAL), filled<Point>(-HUGE_VAL)};
  float widest = 0;
  for (const CrackedNode& node : nodes) {
    grow_to_hold(box, node.start, node.spacing / 2);
    widest = max(widest, max(node.widths[0], node.widths[1]));
  }
  if (!(widest > 0)) return {};
  const Point size = box.max - box.min;
  const auto depth = static_cast<int>(std::ranges::min_element(size.entry) - size.entry);
  const int across = depth == 0 ? 1 : 0;
  const int up = depth == 2 ? 1 : 2;
  const double scale = min(500 / size[across], 350 / size[up]);
  const Palette palette(false);
  Canvas canvas(1100, 470);
  for (int face = 0; face < 2; ++face) {
    // The outermost nodes are drawn last. Of a shell's nodes at one place, the one with the widest
    // crack is drawn last.
    std::ranges::sort(nodes, {}, [&](const CrackedNode& node) {
      return std::pair(
          std::round(4 * (2 * face - 1) * (node.start[depth] - box.min[depth]) / node.spacing),
          node.widths[face]);
    });
    const double middle = face == 1 ? 280 : 820;
    canvas.text(name + (face == 1 ? ": front" : ": back"), middle, 24, {});
    for (const CrackedNode& node : nodes) {
      const auto pixel = [&](int axis, double side) {
        const double along = node.start[axis] + side * node.spacing / 2 - box.min[axis];
        return static_cast<int>(axis == up ? 390 - scale * along
                                           : middle + scale * (along - size[axis] / 2));
      };
      const auto share =
          static_cast<float>((std::log10(max(node.widths[face], 1e-30F)) - least) / (most - least));
      canvas.fill({pixel(across, -1), pixel(up, 1), pixel(across, 1) - pixel(across, -1) + 1,
                   pixel(up, -1) - pixel(up, 1) + 1},
                  share > 0 ? palette.solid(share) : Palette::grey(0.12F));
    }
  }
  draw_colour_bar(canvas, {330, 425, 440, 14}, "crack width", decade_ticks(least, most, "m"),
                  [&](float share) { return palette.solid(share); });
  return canvas.encode_png(palette);
}

}  // namespace shardwave
