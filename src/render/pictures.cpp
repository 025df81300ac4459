#include "render/pictures.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "render/layout.hpp"
#include "render/oblique_view.hpp"
#include "render/scale.hpp"
#include "render/surface_view.hpp"
#include "results/folder.hpp"

namespace shardwave {
namespace {

/// Holds what all the pictures of a run share.
class Painter {
 public:
  Painter(const Case& spec, const Survey& survey)
      : spec_(spec),
        survey_(survey),
        in_depth_(spec.dimension == 3 && !spec.bodies.empty()),
        palette_(in_depth_),
        layout_(lay_out_picture(survey, in_depth_)),
        section_{survey.cut, survey.window, layout_.section},
        backdrop_(layout_.width, layout_.height) {
    draw_title(backdrop_, spec.title);
    section_.draw_axes(backdrop_, spec.dimension);
    if (in_depth_) oblique().draw_axes(backdrop_);
    draw_colour_bars();
  }

  std::string paint(const Snapshot& snapshot, double time,
                    const std::optional<SurfaceView>& surface) const {
    Canvas canvas = backdrop_;
    draw_corner_label(canvas, time_label(time));
    if (spec_.gas) section_.draw_gas(canvas, snapshot, survey_.gas.top);
    if (surface) surface->draw_obstacles(canvas, section_);
    section_.draw_solid(canvas, snapshot, palette_, survey_.solid.top);
    if (in_depth_) oblique().draw_solid(canvas, snapshot, palette_, survey_.solid.top);
    return canvas.encode_png(palette_);
  }

 private:
  ObliqueView oblique() const { return {survey_.solid_bounds, layout_.oblique}; }

  /// Formats a time with as many decimals as give the end time four digits, so that all frames
  /// match.
  std::string time_label(double time) const {
    const DisplayUnit unit = display_unit(spec_.time.expected_end(), "s");
    const int decimals =
        3 - static_cast<int>(std::log10(spec_.time.expected_end() / unit.size) + 1e-9);
    return fmt::format("{:.{}f} {}", time / unit.size, std::max(decimals, 0), unit.symbol);
  }

  void draw_colour_bars() {
    constexpr int gap = 56;
    const int room = layout_.width - PictureLayout::left_margin - PictureLayout::right_margin;
    const int bars = spec_.gas && !spec_.bodies.empty() ? 2 : 1;
    const int width = std::min(400, (room - (bars - 1) * gap) / bars);
    PixelBox bar{PictureLayout::left_margin + (room + gap - bars * (width + gap)) / 2,
                 layout_.bars_top, width, 14};
    if (spec_.gas) {
      draw_colour_bar(backdrop_, bar, survey_.gas, scene_field::air_speed.label,
                      scene_field::air_speed.unit, Palette::gas);
      bar.left += width + gap;
    }
    if (!spec_.bodies.empty()) {
      const SceneField colouring = choose_colouring(spec_);
      // A share is shown as a plain number.
      const std::string_view unit = colouring.unit;
      draw_colour_bar(backdrop_, bar, survey_.solid, colouring.label, unit == "%" ? "" : unit,
                      [&](float share) { return palette_.solid(share); });
    }
  }

  const Case& spec_;
  Survey survey_;
  bool in_depth_;
  Palette palette_;
  PictureLayout layout_;
  SectionView section_;
  Canvas backdrop_;
};

}  // namespace

void draw_pictures(const Case& spec, const std::filesystem::path& folder,
                   const std::vector<double>& times) {
  if (times.empty()) return;
  const int frames = static_cast<int>(times.size());
  const auto snapshot_of = [&](int frame) { return Snapshot(spec, folder, frame); };
  const Painter painter(spec, survey_frames(spec, frames, snapshot_of));
  std::optional<SurfaceView> surface;
  if (has_surface_maps(spec))
    surface.emplace(folder / result_file::surface_frame(0), spec.dimension);
  make_folder(folder / result_file::pictures_folder);
  for_each_frame(frames, [&](int frame) {
    replace_file(folder / result_file::picture(frame),
                 {painter.paint(snapshot_of(frame), times[frame], surface)});
  });
}

}  // namespace shardwave
