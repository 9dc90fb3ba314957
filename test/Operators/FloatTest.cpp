//===- FloatTest.cpp - Holds the float logic against APFloat --------------===//

#include "Operators/Float.h"

#include "FloatInputs.h"
#include "NetlistSimulator.h"
#include "Seeds.h"

#include "llvm/ADT/APSInt.h"
#include "llvm/ADT/SmallVectorExtras.h"
#include "llvm/ADT/StringExtras.h"

#include <gtest/gtest.h>

using namespace takt;
using namespace takt::operators;
using namespace takt::test;
using llvm::APFloat, llvm::APInt, llvm::ArrayRef;

/// For each unit. `TAKT_TEST_SCALE=200` makes it a million.
static constexpr uint64_t randomRows = 5000;
static constexpr auto nearest = APFloat::rmNearestTiesToEven;
/// In the order of `Rounding`.
static constexpr llvm::RoundingMode modes[] = {
    nearest, APFloat::rmTowardNegative, APFloat::rmTowardPositive,
    APFloat::rmTowardZero, APFloat::rmNearestTiesToAway};
static constexpr unsigned integerWidths[] = {1, 2, 8, 17, 32, 64, 130};

namespace {
struct Real {
  const char *name;
  FloatFormat format;
  const llvm::fltSemantics &(*semantics)();
};

using Floats = ArrayRef<APFloat>;
using Build = llvm::function_ref<Net(ArrayRef<Net>, Datapath &)>;

/// A unit whose last input is its mode.
class Bench {
public:
  Bench(ArrayRef<unsigned> widths, unsigned modeCount, Build build)
      : modeCount(modeCount) {
    for (unsigned width : widths)
      addInput(width);
    addInput(std::max(llvm::Log2_32_Ceil(modeCount), 1U));
    Datapath datapath(module);
    output = module.output("y", build(inputs, datapath));
    simulator.emplace(module);
  }

  /// Tries `row` in every mode, until the test has failed once.
  void check(const Row &row, llvm::function_ref<APInt(unsigned)> expect) {
    for (auto [input, bits] : llvm::zip(inputs, row))
      simulator->set(input, bits);
    auto hex = [](const APInt &bits) { return toString(bits, 16, false); };
    for (unsigned mode = 0; mode < modeCount && !testing::Test::HasFailure();
         ++mode) {
      simulator->set(inputs.back(), APInt(inputs.back().width(), mode));
      APInt got = simulator->get(output), wanted = expect(mode);
      if (got != wanted)
        ADD_FAILURE() << hex(got) << " is not " << hex(wanted) << ", in mode "
                      << mode << " on "
                      << llvm::join(map_range(row, hex), ", ");
    }
  }

private:
  void addInput(unsigned width) {
    inputs.push_back(module.input("a" + std::to_string(inputs.size()), width));
  }

  unsigned modeCount;
  netlist::Module module{"unit", ""};
  Nets inputs;
  Net output;
  std::optional<netlist::Simulator> simulator;
};

class FloatLogic : public testing::TestWithParam<Real> {
protected:
  /// Draws the next operand, given those before it.
  using Draw = llvm::function_ref<APFloat(Floats)>;

  /// On all combinations of edge values, or on all of 16 bits, and then on
  /// random rows, half of which come from `draw`.
  void compare(unsigned arity, unsigned modeCount, Build build,
               llvm::function_ref<APInt(Floats, unsigned)> expect,
               Draw draw = nullptr) {
    Bench bench(std::vector(arity, format.width()), modeCount, build);
    auto check = [&](const Row &row) {
      auto floats = llvm::map_to_vector<3>(
          row, [&](const APInt &bits) { return APFloat(semantics, bits); });
      bench.check(row, [&](unsigned mode) { return expect(floats, mode); });
    };
    if (arity == 1 && &semantics == &APFloat::IEEEhalf()) {
      for (unsigned bits : llvm::seq(1U << 16))
        check({APInt(16, bits)});
      return;
    }
    llvm::for_each(combinations(std::vector(arity, edgeFloats(semantics))),
                   check);
    for (uint64_t number : seeds(randomRows)) {
      llvm::SmallVector<APFloat, 3> row;
      while (row.size() < arity)
        row.push_back(draw && number % 2 ? draw(row) : random.real(semantics));
      check(llvm::map_to_vector<4>(row, std::mem_fn(&APFloat::bitcastToAPInt)));
    }
  }

  APFloat nearLast(Floats x) {
    return x.empty() ? random.real(semantics) : random.near(x.back());
  }

  /// Where results overflow, or lose their digits.
  APFloat atAnEnd() {
    return random.around(semantics,
                         random.between(0, 1) ? format.bias() : -format.bias());
  }

  FloatFormat format = GetParam().format;
  const llvm::fltSemantics &semantics = GetParam().semantics();
  RandomOperands random{format.fractionBits};
};
} // namespace

static constexpr Real reals[] = {{"f16", binary16, APFloat::IEEEhalf},
                                 {"bf16", bfloat16, APFloat::BFloat},
                                 {"f32", binary32, APFloat::IEEEsingle},
                                 {"f64", binary64, APFloat::IEEEdouble}};

INSTANTIATE_TEST_SUITE_P(Formats, FloatLogic, testing::ValuesIn(reals),
                         [](const auto &info) { return info.param.name; });

TEST_P(FloatLogic, AddsAndSubtracts) {
  compare(
      2, 2, [&](auto x, auto &) { return floatAdd(format, x[0], x[1], x[2]); },
      [](Floats x, unsigned mode) {
        return (mode ? x[0] - x[1] : x[0] + x[1]).bitcastToAPInt();
      },
      [&](Floats x) { return nearLast(x); });
}

TEST_P(FloatLogic, Multiplies) {
  compare(
      2, 1,
      [&](auto x, auto &path) {
        return floatMultiply(format, x[0], x[1], path);
      },
      [](Floats x, unsigned) { return (x[0] * x[1]).bitcastToAPInt(); },
      [&](Floats x) {
        return x.empty() ? random.real(semantics)
                         : random.near(atAnEnd() / x[0]);
      });
}

TEST_P(FloatLogic, MultipliesAndAdds) {
  compare(
      3, 1,
      [&](auto x, auto &path) {
        return floatMultiplyAdd(format, x[0], x[1], x[2], path);
      },
      [](Floats x, unsigned) {
        APFloat sum = x[0];
        sum.fusedMultiplyAdd(x[1], x[2], nearest);
        return sum.bitcastToAPInt();
      },
      [&](Floats x) {
        if (x.size() == 1 && random.between(0, 1))
          return random.near(atAnEnd() / x[0]);
        return x.size() < 2 ? random.real(semantics) : random.near(x[0] * x[1]);
      });
}

TEST_P(FloatLogic, Divides) {
  compare(
      2, 1,
      [&](auto x, auto &path) { return floatDivide(format, x[0], x[1], path); },
      [](Floats x, unsigned) { return (x[0] / x[1]).bitcastToAPInt(); },
      [&](Floats x) {
        return x.empty() || random.between(0, 1)
                   ? nearLast(x)
                   : random.near(x[0] / atAnEnd());
      });
}

/// APFloat has no root. This one is made of integers, with over twice the
/// digits that are needed, and a last one that tells whether it is exact.
static APFloat exactRoot(const APFloat &x) {
  const llvm::fltSemantics &format = x.getSemantics(),
                           &wide = APFloat::IEEEquad();
  if (x.isNaN())
    return x.makeQuiet();
  if (x.isNegative() && !x.isZero())
    return APFloat::getQNaN(format, /*Negative=*/true);
  if (!x.isFiniteNonZero())
    return x;
  bool ignored = false;
  APFloat value = x;
  value.convert(wide, nearest, &ignored);
  int halfScale = 60 - ilogb(value) / 2;
  llvm::APSInt square(128);
  scalbn(value, 2 * halfScale, nearest)
      .convertToInteger(square, nearest, &ignored);
  APInt root = square.sqrt();
  if ((root * root).ugt(square))
    --root;
  EXPECT_TRUE((root * root).ule(square) &&
              ((root + 1) * (root + 1)).ugt(square));
  value.convertFromAPInt(root * 2 + (root * root != square), false, nearest);
  value = scalbn(value, -halfScale - 1, nearest);
  value.convert(format, nearest, &ignored);
  return value;
}

TEST_P(FloatLogic, TakesRoots) {
  compare(
      1, 1, [&](auto x, auto &path) { return floatRoot(format, x[0], path); },
      [](Floats x, unsigned) { return exactRoot(x[0]).bitcastToAPInt(); },
      [&](Floats) {
        APFloat root = random.real(semantics);
        return abs(random.near(root * root));
      });
}

TEST_P(FloatLogic, TakesReciprocalRoots) {
  compare(
      1, 1,
      [&](auto x, auto &path) {
        return floatReciprocalRoot(format, x[0], path);
      },
      [&](Floats x, unsigned) {
        return (APFloat::getOne(semantics) / exactRoot(x[0])).bitcastToAPInt();
      },
      [&](Floats) { return abs(random.real(semantics)); });
}

TEST_P(FloatLogic, Compares) {
  compare(
      2, 1,
      [&](auto x, auto &) {
        FloatOrder is = floatCompare(format, x[0], x[1]);
        // In the order of `APFloat::cmpResult`, from the lowest bit.
        return netlist::concat(
            {is.isUnordered, is.isGreater, is.isEqual, is.isLess});
      },
      [](Floats x, unsigned) {
        return APInt::getOneBitSet(4, x[0].compare(x[1]));
      },
      [&](Floats x) { return nearLast(x); });
}

TEST_P(FloatLogic, TakesExtremes) {
  compare(
      2, 4,
      [&](auto x, auto &) {
        return floatExtreme(format, x[0], x[1], x[2].bit(0), x[2].bit(1));
      },
      [](Floats x, unsigned mode) {
        constexpr std::array extremes = {llvm::minimum, llvm::maximum,
                                         llvm::minimumnum, llvm::maximumnum};
        return extremes[mode](x[0], x[1]).bitcastToAPInt();
      },
      [&](Floats x) { return nearLast(x); });
}

TEST_P(FloatLogic, Clamps) {
  compare(
      3, 1,
      [&](auto x, auto &) { return floatClamp(format, x[0], x[1], x[2]); },
      [](Floats x, unsigned) {
        return maximum(minimum(x[0], x[2]), x[1]).bitcastToAPInt();
      },
      [&](Floats x) { return nearLast(x); });
}

TEST_P(FloatLogic, Classifies) {
  compare(
      1, 1,
      [&](auto x, auto &) {
        FloatClass is = floatClassify(format, x[0]);
        return netlist::concat(
            {is.isNaN, is.isInfinite, is.isFinite, is.isNormal});
      },
      [](Floats x, unsigned) {
        return APInt(4, 8 * x[0].isNaN() + 4 * x[0].isInfinity() +
                            2 * x[0].isFinite() + x[0].isNormal());
      });
}

TEST_P(FloatLogic, RoundsToWholeNumbers) {
  compare(
      1, std::size(modes),
      [&](auto x, auto &) { return floatRoundToWhole(format, x[0], x[1]); },
      [](Floats x, unsigned mode) {
        APFloat whole = x[0];
        whole.roundToIntegral(modes[mode]);
        return whole.bitcastToAPInt();
      },
      [&](Floats) {
        return random.around(semantics,
                             random.between(-1, int(format.precision())));
      });
}

TEST_P(FloatLogic, ConvertsToOtherFormats) {
  for (const Real &to : reals) {
    if (to.format.width() == format.width())
      continue;
    SCOPED_TRACE(to.name);
    compare(
        1, to.format.width() < format.width() ? std::size(modes) : 1,
        [&](auto x, auto &) {
          return floatConvert(format, to.format, x[0], x[1].zext(3));
        },
        [&](Floats x, unsigned mode) {
          APFloat value = x[0];
          bool losesInfo = false;
          value.convert(to.semantics(), modes[mode], &losesInfo);
          return value.bitcastToAPInt();
        },
        [&](Floats) {
          int least = -to.format.bias() - int(to.format.fractionBits);
          return random.around(semantics,
                               random.between(0, 1)
                                   ? to.format.bias()
                                   : random.between(least, -to.format.bias()));
        });
  }
}

TEST_P(FloatLogic, ConvertsToIntegers) {
  for (unsigned width : integerWidths) {
    SCOPED_TRACE(width);
    compare(
        1, 2,
        [&](auto x, auto &) {
          return floatToInteger(format, x[0], width, x[1]);
        },
        [&](Floats x, unsigned isSigned) -> APInt {
          llvm::APSInt value(width, !isSigned);
          bool isExact = false;
          x[0].convertToInteger(value, APFloat::rmTowardZero, &isExact);
          return value;
        },
        [&](Floats) {
          return random.around(semantics, random.between(0, int(width)));
        });
  }
}

TEST_P(FloatLogic, ConvertsFromIntegers) {
  for (unsigned width : integerWidths) {
    SCOPED_TRACE(width);
    Bench bench(width, 2, [&](auto x, auto &) {
      return floatFromInteger(format, x[0], x[1]);
    });
    auto check = [&](const APInt &bits) {
      bench.check({bits}, [&](unsigned isSigned) {
        APFloat value(semantics);
        value.convertFromAPInt(bits, isSigned, nearest);
        return value.bitcastToAPInt();
      });
    };
    llvm::for_each(edgeIntegers(width), check);
    for ([[maybe_unused]] uint64_t number : seeds(randomRows))
      check(random.integer(width));
  }
}
