#include "plants/growth/turtle.h"

#include <fmt/format.h>

#include <cmath>
#include <numbers>
#include <utility>

#include "plants/growth/tokens.h"

namespace aspen::growth {
namespace {

constexpr double degree = std::numbers::pi / 180;
constexpr Vec3 sky{0, 0, 1};
constexpr double longest_step = 1000;

/// `frame` turned about a unit axis, by Rodrigues' formula.
Frame rotated(const Frame& frame, Vec3 axis, double angle) {
  const double cosine = std::cos(angle), sine = std::sin(angle);
  const auto turn = [&](Vec3 v) {
    return v * cosine + cross(axis, v) * sine + axis * (dot(axis, v) * (1 - cosine));
  };
  return frame_along(normalized(turn(frame.z)), normalized(turn(frame.x)));
}

struct TurtleState {
  Vec3 position;
  Frame frame;  ///< x is the turtle's left, y its up and z its heading.
  double tropism = 0;
  std::int32_t axis = 0;  ///< The one that it last drew on.
  bool starts_axis = false;
  bool grounded = false;
};

class Turtle {
 public:
  Turtle(const Recipe& recipe, Dice& dice) : recipe_(recipe), dice_(dice) {}

  void obey(const ModulePattern& command, double value) {
    Frame& frame = now_.frame;
    const double angle = command.sense * value * degree;
    switch (command.action) {
      case Action::bud:
        break;
      case Action::forward:
        forward(command, value);
        break;
      case Action::turn:
        frame = rotated(frame, frame.y, angle);
        break;
      case Action::pitch:
        frame = rotated(frame, frame.x, angle);
        break;
      case Action::roll:
        frame = rotated(frame, frame.z, angle);
        break;
      case Action::level:
        frame = frame_along(frame.z, normalized(cross(sky, frame.z), frame.x));
        break;
      case Action::wander:
        wander(angle);
        break;
      case Action::tropism:
        now_.tropism = value;
        break;
      case Action::branch:
        branch();
        break;
      case Action::resume:
        resume();
        break;
    }
  }

  std::vector<Axis> take_axes() { return std::move(axes_); }

 private:
  void branch() {
    suspended_.push_back(now_);
    now_.starts_axis = true;
  }

  void resume() {
    now_ = suspended_.back();
    suspended_.pop_back();
  }

  void wander(double most) {
    const double around = dice_.between(0, 2 * std::numbers::pi);
    const Vec3 axis = now_.frame.to_world({std::cos(around), std::sin(around), 0});
    now_.frame = rotated(now_.frame, axis, most * std::sqrt(dice_.between(0, 1)));
  }

  /// The angle to the vertical obeys dθ/ds = -tropism · sin θ, solved exactly so that no step overshoots.
  void bend(double step) {
    const Vec3 axis = cross(now_.frame.z, sky);
    if (now_.tropism == 0 || length(axis) < 1e-9) return;
    const double lean = std::atan2(length(axis), now_.frame.z.z);
    const double bent = 2 * std::atan(std::tan(lean / 2) * std::exp(-now_.tropism * step));
    now_.frame = rotated(now_.frame, normalized(axis), lean - bent);
  }

  void forward(const ModulePattern& command, double step) {
    if (step < 0 || step > longest_step) {
      fail_in_recipe(recipe_.name, command.line,
                     fmt::format("'F' takes a length from 0 to {} m, not {:.4g}", longest_step, step));
    }
    if (step == 0 || now_.grounded) return;
    bend(step / 2);
    const Vec3 end = now_.position + now_.frame.z * step;
    bend(step / 2);
    now_.grounded = end.z < now_.position.z - 1e-9 && end.z < recipe_.clearance;
    if (now_.grounded) return;
    if (std::exchange(now_.starts_axis, false)) {
      const auto last_point = static_cast<double>(axes_[now_.axis].points.size() - 1);
      axes_.push_back({.parent = now_.axis, .attachment = last_point});
      now_.axis = static_cast<std::int32_t>(axes_.size() - 1);
    }
    axes_[now_.axis].points.push_back(now_.position = end);
  }

  const Recipe& recipe_;
  Dice& dice_;
  TurtleState now_;
  std::vector<TurtleState> suspended_;
  std::vector<Axis> axes_{Axis{.points = {Vec3{}}}};
};

}  // namespace

std::vector<Axis> draw(const Word& word, const Recipe& recipe, Dice& dice) {
  Turtle turtle(recipe, dice);
  for (const Module& each : word.modules) {
    const std::span<const double> parameters = word.parameters(each);
    turtle.obey(*each.pattern, parameters.empty() ? 0 : parameters[0]);
  }
  return turtle.take_axes();
}

}  // namespace aspen::growth
