#include <gtest/gtest.h>
#include <png.h>

#include "exec/loops.hpp"
#include "output/results/made_up_run.hpp"
#include "render/font.hpp"
#include "render/scale.hpp"
#include "render/survey.hpp"
#include "results/folder.hpp"

namespace shardwave {
namespace {

/// A PNG file as libpng decodes it, in indices of its palette.
struct DecodedPicture {
  explicit DecodedPicture(const std::filesystem::path& path) {
    png_image image{};
    image.version = PNG_IMAGE_VERSION;
    EXPECT_NE(png_image_begin_read_from_file(&image, path.c_str()), 0) << path;
    image.format = PNG_FORMAT_RGB_COLORMAP;
    width = static_cast<int>(image.width);
    pixels.resize(image.width * image.height);
    std::array<std::uint8_t, 768> colours{};
    EXPECT_NE(png_image_finish_read(&image, nullptr, pixels.data(), 0, colours.data()), 0);
  }

  int width = 0;
  std::vector<Colour> pixels;
};

bool is_solid_colour(Colour colour) { return colour >= Palette::greys + Palette::blues; }
bool is_gas_colour(Colour colour) { return colour >= Palette::greys && !is_solid_colour(colour); }

/// The first frame of a made-up run, drawn with a pixel to a millimetre.
struct DrawnSection {
  DrawnSection(const Case& spec, MadeUpSimulation&& simulation, CutPlane cut = {}) {
    const ScratchFolder folder;
    write_made_up_run(spec, folder.path, std::move(simulation));
    const Snapshot snapshot(spec, folder.path, 0);
    const SectionView view{cut, {{0, 0, 0}, {0.3, 0.3, 0.3}}, {0, 0, 300, 300}};
    view.draw_gas(canvas, snapshot, 1);
    view.draw_solid(canvas, snapshot, Palette(false), 1);
  }

  Colour at(int right_mm, int up_mm) { return canvas.row(299 - up_mm)[right_mm]; }

  Canvas canvas{300, 300};
};

TEST(Pictures, ShowTheGasTheRightWayUp) {
  const Case spec = without_bodies(made_up_case(3));
  MadeUpSimulation simulation(spec);
  simulation.alter_frame = [](Frame& frame) {
    std::size_t point = 0;
    for (const double z : frame.gas->coordinates[2]) {
      for (const double y : frame.gas->coordinates[1]) {
        for (const double x : frame.gas->coordinates[0]) {
          frame.gas->velocity[point++] = {0, 0, static_cast<float>(-x - y / 2 - 1.5 * z)};
        }
      }
    }
  };
  DrawnSection section(spec, std::move(simulation), {1, 0.11});
  for (const int x : {0, 77, 299}) {
    for (const int z : {0, 190, 299}) {
      const double speed = (x + 0.5) / 1000 + 0.11 / 2 + 1.5 * (z + 0.5) / 1000;
      EXPECT_EQ(section.at(x, z), Palette::gas(static_cast<float>(speed))) << x << ", " << z;
    }
  }
}

TEST(Pictures, ShowABodyAtItsTrueSize) {
  Case spec = made_up_case(2, 12, 0.01);
  spec.bodies[0].shape = Box{{0.02, 0.2, 0}, {0.12, 0.26, 0}};
  DrawnSection section(spec, MadeUpSimulation(spec));
  for (int x = 0; x < 300; ++x) {
    for (int y = 0; y < 300; ++y) {
      const Point centre{(x + 0.5) / 1000, (y + 0.5) / 1000, 0};
      const double distance = signed_distance(spec.bodies[0].shape, centre, 2);
      if (std::abs(distance) < 0.2 * spec.bodies[0].spacing) continue;
      ASSERT_EQ(is_solid_colour(section.at(x, y)), distance < 0) << x << ", " << y;
    }
  }
}

TEST(Pictures, ShowTheSameSectionWhereverTheCutFallsBetweenLayers) {
  Case spec = made_up_case(3, 12, 0.01);
  spec.bodies[0].shape = Box{{0.02, 0.2, 0.1}, {0.12, 0.26, 0.14}};
  const auto area = [&](double offset) {
    DrawnSection section(spec, MadeUpSimulation(spec), {2, offset});
    return std::count_if(section.canvas.row(0), section.canvas.row(299), is_solid_colour);
  };
  const auto through_a_layer = area(0.115);
  EXPECT_NEAR(through_a_layer, 100 * 60, 0.1 * 100 * 60);
  for (const double offset : {0.1, 0.1175, 0.12, 0.14}) EXPECT_EQ(area(offset), through_a_layer);
  EXPECT_EQ(area(0.15), 0);
}

TEST(Pictures, AreDrawnForEveryKindOfCase) {
  for (const int dimension : {2, 3}) {
    const Case both = made_up_case(dimension);
    for (const Case& spec : {both, without_gas(both), without_bodies(both)}) {
      const ScratchFolder folder;
      write_made_up_run(spec, folder.path);
      const DecodedPicture picture(folder.path / result_file::picture(3));
      // A colour bar alone has under 6,000 pixels.
      EXPECT_EQ(std::ranges::count_if(picture.pixels, is_gas_colour) > 20'000, bool(spec.gas));
      EXPECT_EQ(std::ranges::count_if(picture.pixels, is_solid_colour) > 20'000,
                !spec.bodies.empty());
    }
  }
}

TEST(Pictures, ShareOneColourScale) {
  const Case spec = without_bodies(made_up_case(2));
  MadeUpSimulation simulation(spec);
  simulation.alter_frame = [](Frame& frame) {
    const auto speed = static_cast<float>(frame.time * 1e6);
    std::ranges::fill(frame.gas->velocity, std::array{0.6F * speed, -0.8F * speed, 0.0F});
  };
  const ScratchFolder folder;
  write_made_up_run(spec, folder.path, std::move(simulation));
  for (int frame = 0; frame <= 3; ++frame) {
    const DecodedPicture picture(folder.path / result_file::picture(frame));
    EXPECT_EQ(picture.pixels.at(300 * picture.width + 300), Palette::gas(frame / 3.0F));
  }
}

TEST(Pictures, AreTheSameOnAnyNumberOfThreads) {
  const int threads = thread_count();
  const ScratchFolder folder;
  for (const int count : {1, 3}) {
    set_thread_count(count);
    write_made_up_run(made_up_case(3), folder.path / std::to_string(count));
  }
  set_thread_count(threads);
  EXPECT_EQ(folder.read("1/" + result_file::picture(2)),
            folder.read("3/" + result_file::picture(2)));
}

TEST(Pictures, SurviveHugeValues) {
  for (const int dimension : {2, 3}) {
    const Case both = made_up_case(dimension);
    for (const Case& spec : {both, without_gas(both)}) {
      MadeUpSimulation simulation(spec);
      simulation.alter_frame = [](Frame& frame) {
        if (frame.time == 0) return;
        if (frame.gas) std::ranges::fill(frame.gas->velocity, std::array{3e38F, 3e38F, 0.0F});
        frame.solid->position[0] = {1e30, -1e30, 0};
      };
      const ScratchFolder folder;
      write_made_up_run(spec, folder.path, std::move(simulation));
      EXPECT_GT(DecodedPicture(folder.path / result_file::picture(3)).width, 0);
    }
  }
}

TEST(Pictures, ColourBodiesByWhatTheyCanDo) {
  Case spec = made_up_case(2);
  Material& material = spec.bodies[0].material;
  material.flow = J2Spec{};
  EXPECT_STREQ(choose_colouring(spec).array, "damage");
  material.failure = NoFailureSpec{};
  EXPECT_STREQ(choose_colouring(spec).array, "plastic_strain");
  material.flow = ElasticSpec{};
  EXPECT_STREQ(choose_colouring(spec).array, "von_mises");
}

TEST(Pictures, CutThroughTheChargeAndTheBody) {
  Case spec = made_up_case(3);
  spec.gas->regions.push_back({Sphere{{0.05, 0.06, 0.07}, 0.01, 0}, {}});
  spec.bodies[0].shape = Box{{0.2, 0.2, 0}, {0.25, 0.25, 0.3}};
  const CutPlane cut = describe_scene(spec, spec.gas->box).cuts()[0];
  EXPECT_EQ(cut.normal, 2);
  EXPECT_DOUBLE_EQ(cut.offset, 0.07);
}

TEST(Pictures, CutThroughAChargeOrElseTheBodyAndNotTheMiddleOfTheBox) {
  Case spec = made_up_case(3);
  spec.gauges.clear();
  spec.bodies[0].shape = Box{{0, 0.2, 0.2}, {0.04, 0.25, 0.25}};
  EXPECT_DOUBLE_EQ(describe_scene(spec, spec.gas->box).cuts()[0].offset, 0.225);
  spec.gas->charges.push_back({.center = {0.01, 0.05, 0.06}});
  const CutPlane cut = describe_scene(spec, spec.gas->box).cuts()[0];
  EXPECT_EQ(cut.normal, 0);
  EXPECT_DOUBLE_EQ(cut.offset, 0.01);
}

TEST(Scales, UseRoundNumbersAndPrefixes) {
  EXPECT_EQ(display_quantity(6.75e6, "Pa"), "6.75 MPa");
  EXPECT_EQ(display_quantity(-3e-4, "s"), "−300 µs");
  EXPECT_EQ(display_quantity(0.02, "kg"), "20 g");
  EXPECT_EQ(display_quantity(0, "m"), "0 m");
  EXPECT_EQ(display_quantity(0.99996, "m"), "1 m");
  EXPECT_EQ(display_quantity(1234, "m/s", 3), "1230 m/s");
  std::string labels;
  for (const Tick& tick : round_ticks(-0.013, 0.021, display_unit(0.021, "m"), 4)) {
    labels += tick.label + " ";
  }
  EXPECT_EQ(labels, "−10 0 10 20 ");
}

TEST(Font, ShortensALongTitleBetweenCharacters) {
  EXPECT_EQ(shorten_to_fit("éé", 20, 100), "éé");
  EXPECT_EQ(shorten_to_fit("éééééééééé", 20, text_width("ééé…", 20) + 1), "ééé…");
}

}  // namespace
}  // namespace shardwave
