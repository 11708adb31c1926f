#include "plants/sway/dynamics.h"

#include <Eigen/Geometry>
#include <algorithm>
#include <cmath>
#include <numbers>

#include "plants/sway/drag.h"

// A step is the second-order backward difference formula, linearised about the present pose. Its unknowns are
// each beam's small rotation and the shift of its base. They minimise a quadratic, which is solved as in the
// articulated-body algorithm: eliminate joints from the tips down, then substitute from the ground up.

namespace aspen {
namespace {

using Eigen::Matrix3d;
using Eigen::Quaterniond;
using Eigen::Vector3d;

/// Of green wood, as a share of critical damping. Leaves add far more.
constexpr double damping_ratio = 0.03;
/// Wood's shear modulus is about a tenth of its Young's modulus, and a round section doubles that.
constexpr double twist_share = 0.2;

Vector3d to_eigen(Vec3 v) { return {v.x, v.y, v.z}; }
Vec3 to_vec(const Vector3d& v) { return {v.x(), v.y(), v.z()}; }

/// The cross product of `arm` with each column.
Matrix3d cross_columns(const Vector3d& arm, const Matrix3d& matrix) {
  Matrix3d product;
  for (int i = 0; i < 3; ++i) product.col(i) = arm.cross(matrix.col(i));
  return product;
}

/// How a beam and all that it bears resist a rotation w and a shift v of its base: the quadratic
/// w·(angular w) / 2 + w·(coupling v) + v·(linear v) / 2 - w·torque - v·force.
struct Response {
  Matrix3d angular = Matrix3d::Zero(), coupling = Matrix3d::Zero(), linear = Matrix3d::Zero();
  Vector3d torque = Vector3d::Zero(), force = Vector3d::Zero();

  /// Adds what is fixed at `arm` from the base.
  void add(const Response& other, const Vector3d& arm) {
    const Matrix3d moved = other.coupling + cross_columns(arm, other.linear);
    angular += other.angular + cross_columns(arm, other.coupling.transpose()) +
               cross_columns(arm, moved.transpose()).transpose();
    coupling += moved;
    linear += other.linear;
    torque += other.torque + arm.cross(other.force);
    force += other.force;
  }

  /// Adds a point at `arm` that resists a shift alike in every direction, and is pushed.
  void add_point(double resistance, const Vector3d& push, const Vector3d& arm) {
    const Vector3d lever = resistance * arm;
    angular -= lever * arm.transpose();
    angular.diagonal().array() += lever.dot(arm);
    coupling += cross_columns(lever, Matrix3d::Identity());
    linear.diagonal().array() += resistance;
    torque += arm.cross(push);
    force += push;
  }
};

}  // namespace

struct Dynamics::Body {
  Vec3 rest_direction;
  double length = 0;
  double relaxation = 0;  ///< Its joint's damping over its stiffness, in seconds.

  Quaterniond rotation = Quaterniond::Identity();
  Vec3 base, direction;
  Vec3 last_travel, velocity, last_velocity;  ///< Of its centre.

  // Within a step, the response is first gathered. Once the joint is eliminated, it gives the joint's bend:
  // torque - angular w - coupling v, for the parent's rotation w and the base's shift v.
  Response response;
  Vec3 pull;  ///< The drag on all that it bears.
  Vector3d bend = Vector3d::Zero(), spin = Vector3d::Zero(), shift = Vector3d::Zero();
  Vector3d arm = Vector3d::Zero();  ///< From its parent's base to its own.

  [[nodiscard]] Vec3 centre() const { return base + direction * (length / 2); }
};

Dynamics::Dynamics(std::span<const Beam> beams, double step_seconds)
    : beams_(beams), rate_(1 / step_seconds), bodies_(beams.size()), turns_(beams.size()) {
  for (std::size_t i = 0; i < beams.size(); ++i) {
    Body& body = bodies_[i];
    body.direction = body.rest_direction = normalized(beams[i].span);
    body.length = length(beams[i].span);
    body.relaxation = damping_ratio * beams[i].period / std::numbers::pi;
    body.base = beams[i].base;
    body.arm = to_eigen(beams[i].base - beams[beams[i].parent].base);
  }
}

Dynamics::Dynamics(const Dynamics& other) = default;
Dynamics::~Dynamics() = default;

void Dynamics::step(const Air& air) {
  for (std::size_t i = bodies_.size(); i-- > 1;) {
    load(i, air);
    eliminate(i);
  }
  for (std::size_t i = 1; i < bodies_.size(); ++i) move(i);
}

void Dynamics::load(std::size_t index, const Air& air) {
  const Beam& beam = beams_[index];
  Body& body = bodies_[index];
  const Drag drag = drag_on(beam, body.direction, air(index, body.centre()) - body.velocity);

  // What the difference formula gives if the centre stays put, and how much a travel adds to a rate.
  const double gain = 1.5 * rate_;
  const Vec3 velocity = body.last_travel * (-rate_ / 2);
  const Vec3 acceleration = (3 * velocity - 4 * body.velocity + body.last_velocity) * (rate_ / 2);
  const Vec3 push = drag.force - drag.slope * (velocity - body.velocity) - beam.mass * acceleration;
  body.response.add_point(gain * (drag.slope + gain * beam.mass), to_eigen(push),
                          to_eigen(body.direction * (body.length / 2)));

  // Tension straightens a whip. Unless the step foresees that, a gale makes the whip zigzag.
  body.pull += drag.force;
  body.response.angular.diagonal().array() += beam.pendulum_stiffness + length(body.pull) * body.length;
  body.response.torque += to_eigen(cross(body.direction, body.rest_direction) * beam.pendulum_stiffness);
}

void Dynamics::eliminate(std::size_t index) {
  const Beam& beam = beams_[index];
  Body& body = bodies_[index];
  Body& parent = bodies_[beam.parent];

  // Twice the tangent of half the joint's angle: the angle while that is small, and a stop before it folds.
  const Quaterniond joint = body.rotation * parent.rotation.conjugate();
  const Vector3d strain = joint.vec() * (2 / std::copysign(std::max(std::abs(joint.w()), 0.1), joint.w()));
  const Vector3d along = to_eigen(body.direction + turns_[beam.parent].to_world(body.rest_direction)) / 2;
  const Matrix3d spring =
      beam.stiffness * (Matrix3d::Identity() - (1 - twist_share) * along * along.transpose());
  const Vector3d moment = spring * (body.bend * (body.relaxation * rate_ / 2) - strain);
  const double hardening = 1 + strain.squaredNorm() / 4 + 1.5 * rate_ * body.relaxation;

  Response& own = body.response;
  const Matrix3d yield = (own.angular + hardening * spring).inverse();
  const Matrix3d per_spin = yield * own.angular;
  const Matrix3d per_shift = yield * own.coupling;
  const Vector3d free_bend = yield * (own.torque + moment);
  if (beam.parent != 0) {
    const Matrix3d angular = own.angular - own.angular * per_spin;
    const Matrix3d linear = own.linear - own.coupling.transpose() * per_shift;
    // Rounding leaves these a little lopsided, which would grow along a chain.
    parent.response.add({(angular + angular.transpose()) / 2, own.coupling - own.angular * per_shift,
                         (linear + linear.transpose()) / 2, own.torque - own.angular * free_bend,
                         own.force - own.coupling.transpose() * free_bend},
                        body.arm);
    parent.pull += body.pull;
  }
  own.angular = per_spin;
  own.coupling = per_shift;
  own.torque = free_bend;
}

void Dynamics::move(std::size_t index) {
  const Beam& beam = beams_[index];
  Body& body = bodies_[index];
  const Body& parent = bodies_[beam.parent];
  body.shift = parent.shift + parent.spin.cross(body.arm);
  body.bend =
      body.response.torque - body.response.angular * parent.spin - body.response.coupling * body.shift;
  body.spin = parent.spin + body.bend;
  body.response = {};
  body.pull = {};

  const Vector3d half = body.spin / 2;
  body.rotation = (Quaterniond(1, half.x(), half.y(), half.z()) * body.rotation).normalized();
  const Matrix3d turn = body.rotation.toRotationMatrix();
  turns_[index] = {to_vec(turn.col(0)), to_vec(turn.col(1)), to_vec(turn.col(2))};

  // Places come from the rotations alone, so no beam stretches and no joint opens.
  const Vec3 before = body.centre();
  const Vec3 arm = turns_[beam.parent].to_world(beam.base - beams_[beam.parent].base);
  body.arm = to_eigen(arm);
  body.base = parent.base + arm;
  body.direction = turns_[index].to_world(body.rest_direction);
  const Vec3 travel = body.centre() - before;
  body.last_velocity = body.velocity;
  body.velocity = (3 * travel - body.last_travel) * (rate_ / 2);
  body.last_travel = travel;
}

}  // namespace aspen
