#include "solid/surface.hpp"

#include <algorithm>

#include "exec/loops.hpp"

namespace shardwave {
namespace {

template <int D>
Point transformed(const Mat<double, D>& matrix, const Point& vector) {
  return resized<3>(product(matrix, resized<D>(vector)));
}

bool lies_on_mirror(const Point& middle, const CellFace& face, std::span<const RigidWall> walls) {
  return std::ranges::any_of(walls, [&](const RigidWall& wall) {
    return wall.mirror && dot(face.normal, wall.normal) < -0.9 &&
           abs(dot(middle - wall.point, wall.normal)) < norm(face.offset) / 2;
  });
}

}  // namespace

template <int D>
Surface<D>::Surface(const Nodes<D>& nodes, const BondedCells<D>* bonds,
                    std::shared_ptr<const Patches> patches)
    : bonds_(bonds),
      patches_(std::move(patches)),
      roles_(nodes.all_slots, Role::none),
      first_patch_cell_(nodes.slots) {
  for (const NodePart& part : nodes.parts) {
    parallel_for_each(part.range.end - part.range.begin, [&](int n) {
      const int i = part.range.begin + n;
      roles_[i] = part.freedoms > D      ? Role::corner
                  : bonds_->surrounds(i) ? Role::inner_cell
                                         : Role::outer_cell;
    });
  }
}

template <int D>
Point Surface<D>::offset_toward(const Nodes<D>& nodes, int node, const Point& way,
                                bool at_start) const {
  const auto place = [&](int i) {
    return resized<3>(at_start ? nodes.reference.template vec<D>(i) : nodes.position(i));
  };
  std::optional<Point> furthest;
  for (const int p : patches_->around(node)) {
    const Patch& patch = (*patches_)[p];
    if (patch.stiffens ||
        std::ranges::none_of(patch.own_nodes(), [&](int i) { return nodes.primary[i] == node; }))
      continue;
    const Point offset = shardwave::offset_toward(patch, corners_of(patch, place), way);
    if (!furthest || dot(offset - *furthest, way) > 0) furthest = offset;
  }
  return furthest.value_or(nodes.radius[node] * way);
}

template <int D>
void Surface<D>::trace_cell(const Nodes<D>& nodes, int node, std::span<const RigidWall> walls,
                            std::vector<Facet>& found) const {
  const CellShapes& own = *shapes_[nodes.body[node]];
  const NodeOrigin origin = origin_of(nodes, node);
  const CellCorners around = own.corners(origin);
  for (int f = 0; f < 2 * D; ++f) {
    const CellFace face = face_of(around, f, D, thicknesses_[nodes.body[node]]);
    const Point middle = origin.start + face.offset;
    if (face.area == Point{} || own.behind(origin, middle) || lies_on_mirror(middle, face, walls))
      continue;
    Facet& facet = found.emplace_back();
    facet.nodes.fill(facet.cell = node);
    facet.area = face.area;
    facet.body = nodes.body[node];
    facet.face = f;
    facet.mesh_cell = origin.cell;
    facet.number = nodes.id[node] * most_faces + f;
    facet.center = origin.start;
    facet.offset = face.offset;
    facet.normal = own.normal(middle, face.normal);
    facet.size = facet.roughness = nodes.spacing[node];
  }
}

template <int D>
void Surface<D>::trace_patch(const Nodes<D>& nodes, int patch) {
  const Patch& own = (*patches_)[patch];
  const auto at = corners_of(own, [&](int i) { return origin_of(nodes, i).start; });
  Facet facet{
      {own.nodes, own.corners, first_patch_cell_ + patch, FacetKind::rod}, own.shares, own.body};
  facet.mesh_cell = own.element;
  facet.number = nodes.total * most_faces + 2 * own.number;
  for (int c = 0; c < own.corners; ++c) facet.center += (1.0 / own.corners) * at[c];
  facet.size = own.size;
  facet.is_hidden = own.stiffens;
  if (own.is_beam()) {
    facet.normal = unit_vector(at[1] - at[0]);
    facet.roughness = own.radius();
    return facets_.push_back(facet);
  }
  facet.lift = own.radius();
  facet.roughness = 0.1 * own.size;
  for (int side = 0; side < 2; ++side, ++facet.number) {
    facet.kind = side == 0 ? FacetKind::shell_back : FacetKind::shell_front;
    facet.face = back_face + side;
    facet.area = (2.0 * side - 1) * area_vector(at);
    facet.normal = unit_vector(facet.area);
    facets_.push_back(facet);
  }
}

template <int D>
void Surface<D>::trace(const Nodes<D>& nodes, std::span<const Body> bodies,
                       std::span<const RigidWall> walls,
                       std::vector<std::unique_ptr<CellShapes>> shapes) {
  constexpr int grain = 256;
  shapes_ = std::move(shapes);
  for (const Body& body : bodies) thicknesses_.push_back(body.thickness);
  std::vector<std::vector<Facet>> found((nodes.slots + grain - 1) / grain);
  parallel_ranges(nodes.slots, grain, [&](int begin, int end) {
    for (int i = begin; i < end; ++i) {
      if (has_cell(i)) trace_cell(nodes, i, walls, found[begin / grain]);
    }
  });
  facets_ = concatenated(std::move(found));
  const auto known = static_cast<int>(patches_->known().size());
  for (int p = 0; p < known; ++p) trace_patch(nodes, p);
  first_facet_.assign(first_patch_cell_ + known + 1, 0);
  for (const Facet& facet : facets_) ++first_facet_[facet.cell + 1];
  std::partial_sum(first_facet_.begin(), first_facet_.end(), first_facet_.begin());
  own_facets_ = first_facet_[cells()];
}

template <int D>
Point Surface<D>::area_of_rod(const FacetOutline& facet, const Point& chord,
                              const std::optional<Point>& facing) const {
  const Patch& beam = patch_of(facet.cell);
  const Point axis = unit_vector(chord);
  const Point toward = unit_across(axis, facing.value_or(beam.up));
  return width_toward(beam, axis, toward) * norm(chord) * toward;
}

template <int D>
double Surface<D>::area_toward(const Facet& facet, const std::optional<Point>& facing) const {
  if (facet.kind != FacetKind::rod) return dot(facet.area, facet.normal);
  return norm(area_of_rod(facet, facet.size * facet.normal, facing));
}

template <int D>
Point Surface<D>::normal_toward(const Facet& facet, const std::optional<Point>& facing) const {
  if (facet.kind != FacetKind::rod) return facet.normal;
  return unit_across(facet.normal, facing.value_or(patch_of(facet.cell).up));
}

template <int D>
std::array<Point, 4> Surface<D>::outline(const Nodes<D>& nodes, const Facet& facet,
                                         bool at_start) const {
  const auto place = [&](int i) {
    return resized<3>(at_start ? nodes.reference.template vec<D>(i) : nodes.position(i));
  };
  std::array<Point, 4> at{};
  if (facet.kind != FacetKind::cell_face) {
    at = corners_of(patch_of(facet.cell), place);
    if (facet.kind == FacetKind::shell_back) std::ranges::reverse(at);
    return at;
  }
  const CellCorners around = corners(
      nodes, facet.cell, at_start ? plus_identity(Mat<double, D>{}) : deformation(facet.cell));
  const std::array<int, 4> order = corners_of_face(facet.face, D);
  for (int c = 0; c < 4; ++c) at[c] = around[order[D == 2 ? std::min(c, 1) : c]];
  if (D == 3 && dot(area_vector(at), at[0] + at[2]) < 0) std::ranges::reverse(at);
  for (Point& corner : at) corner = place(facet.cell) + corner;
  return at;
}

template <int D>
int Surface<D>::cell_at(int node) const {
  for (const int p : patches_->around(node)) {
    if (std::ranges::count((*patches_)[p].nodes, node) > 0) return first_patch_cell_ + p;
  }
  return node;
}

template <int D>
Mat<double, D> Surface<D>::deformation(int node) const {
  constexpr double most_change = 5;
  const Mat<double, D> found = bonds_->deformation(node);
  const double swelling = dot(found[0], cofactor(found)[0]);
  const bool sound =
      swelling > 1 / most_change && swelling < most_change &&
      std::ranges::all_of(found.entry, [](const auto& row) { return norm(row) < most_change; });
  return sound ? found : plus_identity(Mat<double, D>{});
}

template <int D>
CellPose<D> Surface<D>::pose(const Nodes<D>& nodes, int node) const {
  CellPose<D> found{nodes.displacement.template vec<D>(node),
                    has_cell(node) ? deformation(node) : plus_identity(Mat<double, D>{})};
  if (!has_cell(node) || nodes.damage[node] == 0) return found;
  const CellShapes& own = *shapes_[nodes.body[node]];
  const NodeOrigin origin = origin_of(nodes, node);
  const CellCorners around = own.corners(origin);
  FaceSet torn = 0;
  for (int f = 0; f < 2 * D; ++f) {
    const CellFace face = face_of(around, f, D, 1);
    const auto other =
        face.area == Point{} ? std::nullopt : own.behind(origin, origin.start + face.offset);
    if (other && (nodes.damage[node] >= 1 || !bonds_->holds_on_to(nodes, node, *other)))
      torn |= 1U << f;
  }
  found.torn_faces = torn;
  return found;
}

template <int D>
CellCorners Surface<D>::corners(const Nodes<D>& nodes, int node,
                                const Mat<double, D>& deformation) const {
  CellCorners around = shapes_[nodes.body[node]]->corners(origin_of(nodes, node));
  for (Point& corner : around) corner = transformed(deformation, corner);
  return around;
}

template <int D>
Box Surface<D>::bounds(const Nodes<D>& nodes, int cell, std::span<const CellPose<D>> poses) const {
  if (cell >= first_patch_cell_) return this->cell(nodes, cell, poses).bounds;
  return bounds_of(corners(nodes, cell, poses[cell].deformation),
                   origin_of(nodes, cell).start + resized<3>(poses[cell].displacement), D);
}

template <int D>
SolidCell Surface<D>::cell(const Nodes<D>& nodes, int cell,
                           std::span<const CellPose<D>> poses) const {
  const auto place = [&](int i) {
    return origin_of(nodes, i).start + resized<3>(poses[i].displacement);
  };
  if (cell >= first_patch_cell_) return cell_of(patch_of(cell), corners_of(patch_of(cell), place));
  const CellPose<D>& pose = poses[cell];
  SolidCell found;
  found.center = place(cell);
  found.spacing = found.roughness = nodes.spacing[cell];
  found.volume = nodes.volume[cell];
  found.body = nodes.body[cell];
  found.open = found.torn = static_cast<FaceSet>(pose.torn_faces);
  const CellCorners around = corners(nodes, cell, pose.deformation);
  found.bounds = bounds_of(around, found.center, D);
  for (int f = 0; f < 2 * D; ++f) found.faces[f] = face_of(around, f, D, thicknesses_[found.body]);
  for (const Facet& facet : facets_of(cell)) {
    const Point normal = transformed(cofactor(pose.deformation), facet.normal);
    found.faces[facet.face].normal = (1 / norm(normal)) * normal;
    found.open |= 1U << facet.face;
  }
  return found;
}

template class Surface<2>;
template class Surface<3>;

}  // namespace shardwave
