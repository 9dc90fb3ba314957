//===- Isl.h - Owning handles for the integer set library -------*- C++ -*-===//

#ifndef TAKT_LIB_DEPENDENCE_ISL_H
#define TAKT_LIB_DEPENDENCE_ISL_H

#include <isl/aff.h>
#include <isl/map.h>
#include <isl/set.h>
#include <isl/space.h>
#include <isl/val.h>

#include <cstdint>
#include <optional>
#include <utility>

namespace takt {

/// Owns an object of isl. It is null after an error, or once the work has run
/// out; isl's functions hand a null on, so only final answers need a check.
template <typename T, T *(*Copy)(T *), T *(*Free)(T *)>
class IslHandle {
public:
  IslHandle(T *object = nullptr) : object(object) {}
  IslHandle(const IslHandle &other) : object(other.copy()) {}
  IslHandle(IslHandle &&other) noexcept : object(other.take()) {}
  IslHandle &operator=(IslHandle other) noexcept {
    std::swap(object, other.object);
    return *this;
  }
  ~IslHandle() { Free(object); }

  /// For a parameter that isl only looks at.
  T *get() const { return object; }
  /// For a parameter that isl consumes.
  T *copy() const { return Copy(object); }
  T *take() { return std::exchange(object, nullptr); }
  explicit operator bool() const { return object; }

private:
  T *object;
};

using IslSet = IslHandle<isl_set, isl_set_copy, isl_set_free>;
using IslMap = IslHandle<isl_map, isl_map_copy, isl_map_free>;
using IslSpace = IslHandle<isl_space, isl_space_copy, isl_space_free>;
using IslValue = IslHandle<isl_val, isl_val_copy, isl_val_free>;
/// An integer function of the points of a set, affine in pieces.
using IslFunction = IslHandle<isl_pw_aff, isl_pw_aff_copy, isl_pw_aff_free>;

/// For one question of the optimiser. It is enough for any nest of six loops
/// with plain bounds, and takes at most a few tens of milliseconds.
inline constexpr uint64_t stepsPerRewrite = 20'000;

/// Must outlive its objects, and serves one thread. Its work is counted in
/// isl's own steps, so a question fails or not alike on every machine.
class IslContext {
public:
  IslContext();
  IslContext(const IslContext &) = delete;
  IslContext &operator=(const IslContext &) = delete;
  ~IslContext();

  /// Begins a question. All results are null once it has taken `steps`.
  void allow(uint64_t steps);
  /// Whether the question at hand has run out of steps.
  bool ranOut() const;
  isl_ctx *get() const { return context; }

private:
  isl_ctx *context;
};

/// False in doubt.
bool isProvedEmpty(const IslSet &set);
bool isProvedEmpty(const IslMap &map);

/// The variables that stand for quotients and remainders, in all its pieces.
int64_t countQuotients(const IslMap &map);

IslFunction constantOn(const IslSpace &space, int64_t value);
/// The coordinate of a point at `position`.
IslFunction coordinateOn(const IslSpace &space, unsigned position);
IslFunction operator+(IslFunction lhs, IslFunction rhs);
IslFunction operator-(IslFunction lhs, IslFunction rhs);
IslFunction operator*(IslFunction lhs, int64_t factor);
IslSet operator&(IslSet lhs, IslSet rhs);
IslSet operator<=(IslFunction lhs, IslFunction rhs);

/// The extremes of `function` on `set`, over all values of the parameters.
/// Nothing if there is none, or in doubt.
std::optional<int64_t> leastOn(const IslSet &set, const IslFunction &function);
std::optional<int64_t> mostOn(const IslSet &set, const IslFunction &function);

/// Nothing unless it is an integer that fits with room to spare.
std::optional<int64_t> toInteger(const IslValue &value);

} // namespace takt

#endif // TAKT_LIB_DEPENDENCE_ISL_H
