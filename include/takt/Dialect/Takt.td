//===- Takt.td - The takt dialect --------------------------*- tablegen -*-===//

#ifndef TAKT_DIALECT_TAKT_TD
#define TAKT_DIALECT_TAKT_TD

include "mlir/IR/OpBase.td"
include "mlir/Interfaces/SideEffectInterfaces.td"

def Takt_Dialect : Dialect {
  let name = "takt";
  let cppNamespace = "::takt";
  let summary = "Targets, units and timing constraints for scheduling";
  let description = [{
    Describes a device, binds operations to its units, and constrains their
    timing. Schedules are attributes on the operations; see
    [ir.md](../ir.md) for those, and [targets.md](../targets.md) for devices.
  }];
  let dependentDialects = ["::mlir::arith::ArithDialect",
                           "::mlir::math::MathDialect"];
  let hasOperationAttrVerify = 1;
  let hasRegionArgAttrVerify = 1;
  let hasRegionResultAttrVerify = 1;
}

class Takt_Op<string mnemonic, list<Trait> traits = []>
    : Op<Takt_Dialect, mnemonic, traits>;

class Takt_Whole<int least, string most, string summary>
    : Attr<CPred<"::takt::isWholeNumber($_self, " # least # ", " # most # ")">,
           summary> {
  let storageType = "::mlir::Attribute";
  let returnType = "int64_t";
  let convertFromStorage = "*::takt::getWholeNumber($_self)";
}
def Takt_Cycles : Takt_Whole<0, "1000000000", "whole number from 0 to 10^9">;
def Takt_SomeCycles
    : Takt_Whole<1, "1000000000", "whole number from 1 to 10^9">;
def Takt_Count : Takt_Whole<1, "1000000", "whole number from 1 to 10^6">;

def Takt_Nanoseconds : Attr<CPred<"::takt::getPicoseconds($_self).has_value()">,
                            "nanoseconds, from 0 to 10^9"> {
  let storageType = "::mlir::Attribute";
  let returnType = "int64_t";
  let convertFromStorage = "*::takt::getPicoseconds($_self)";
}

def Takt_Names : Attr<CPred<"::llvm::isa<::takt::NamesAttr>($_self)">,
                      "a string, or an array of one or more"> {
  let storageType = "::takt::NamesAttr";
  let returnType = "::llvm::StringRef";
  let constBuilderCall = "$_builder.getStringAttr($0)";
}

//===----------------------------------------------------------------------===//
// Targets
//===----------------------------------------------------------------------===//

def Takt_TargetOp : Takt_Op<"target", [
    HasParent<"::mlir::ModuleOp">, IsolatedFromAbove, NoRegionArguments,
    NoTerminator, SingleBlock]> {
  let summary = "A device";
  let description = [{
    Lists the parts of a device, each with a name of its own: units, resources,
    routines, regions, kinds of memory, and at most one processor. Without a
    `clock_period`, any number of combinational operations fit into a cycle.
    `clock_uncertainty` is the part of the period that they must leave free, for
    wires and multiplexers. `register_area` is the area of one flip-flop; the default is 0.
    `numbers` is `"ieee"`, the default, or `"lns32"`, with which `f32` values are
    logarithmic. The controller takes the first `control_cycles` of a block; the
    default is 0. `mux_delay` is that of a multiplexer with four inputs. With it,
    multiplexers and free operations are timed too. With `lut_inputs`, bit logic is
    timed by its depth in such LUTs. `capacity` is a dictionary of what the device
    holds: `luts`, `flip_flops`, `dsps`, `block_rams` and `block_ram_bits`.
  }];
  let arguments = (ins StrAttr:$name,
                       OptionalAttr<Takt_Nanoseconds>:$clock_period);
  let regions = (region SizedRegion<1>:$parts);
  let assemblyFormat = "$name attr-dict-with-keyword $parts";
  let hasRegionVerifier = 1;
  let extraClassDeclaration = [{
    /// Whether its `numbers` are "lns32".
    bool isLogarithmic() {
      auto numbers = (*this)->getAttrOfType<::mlir::StringAttr>("numbers");
      return numbers && numbers == "lns32";
    }
    /// In picoseconds.
    std::optional<int64_t> getClockUncertainty() {
      return getPicoseconds((*this)->getDiscardableAttr("clock_uncertainty"));
    }
  }];
}

// Attributes that are no arguments are checked in TargetOps.cpp. As arguments
// they would change the builders and the bytecode that have been released.
class Takt_PartOp<string mnemonic>
    : Takt_Op<mnemonic, [HasParent<"TargetOp">]> {
  let assemblyFormat = "$name attr-dict";
  code areaAccessor = [{
    std::optional<double> getArea() {
      return ::takt::getArea((*this)->getDiscardableAttr("area"));
    }
  }];
}

def Takt_UnitOp : Takt_PartOp<"unit"> {
  let summary = "A pipelined or combinational operator";
  let description = [{
    An operation runs on the first unit that matches it.

    | Attribute | Default | Meaning |
    | --- | --- | --- |
    | `ops` | required without `calls` | Operation names; `"math.*"` is a whole dialect. |
    | `calls` | none | Names of declared functions whose calls run on it. |
    | `types` | any scalar | Types, `"integer"` or `"float"`. Every operand and result but `i1` must match. |
    | `latency` | required | Cycles until the result; 0 for combinational logic. |
    | `feed` | 1 | Cycles until it takes the next operands; at most the latency. |
    | `count` | any number | Instances. |
    | `delay` | 0 | Combinational delay, up to the result or to the first register. |
    | `delay_per_bit` | 0 | What each bit of an operation that matters adds to `delay`. |
    | `output_delay` | 0 | From the last register to the result. |
    | `uses` | none | Resources, units, shared memory or the processor, held with it. |
    | `transfer` | 0 | Cycles for a value to cross between its instances. |
    | `region` | none | The region that it must be loaded into, or a list. It has one instance for each. |
    | `load` | the region's | Cycles to load it. |
    | `load_from` | `load` | Cycles to load it in place of each named unit, as in `{add = 200}`. |
    | `area` | none | The area of one instance; any number that is not negative. |
    | `module` | none | Your own SystemVerilog module, which the design instantiates for it. |
  }];
  let arguments = (ins StrAttr:$name, StrArrayAttr:$ops,
                       OptionalAttr<ArrayAttr>:$types, Takt_Cycles:$latency,
                       OptionalAttr<Takt_SomeCycles>:$feed,
                       OptionalAttr<Takt_Count>:$count,
                       OptionalAttr<Takt_Nanoseconds>:$delay,
                       OptionalAttr<StrArrayAttr>:$uses,
                       OptionalAttr<Takt_Cycles>:$transfer,
                       OptionalAttr<Takt_Names>:$region,
                       OptionalAttr<Takt_SomeCycles>:$load);
  let extraClassDeclaration = areaAccessor # [{
    /// All of its regions; `getRegion` gives the first.
    ::llvm::SmallVector<::llvm::StringRef> getRegionNames();
    /// Null if it has none.
    ::mlir::DictionaryAttr getLoadFrom() {
      return (*this)->getAttrOfType<::mlir::DictionaryAttr>("load_from");
    }
    /// The user's own module; null if `takt-rtl` is to write one.
    ::mlir::StringAttr getModule() {
      return (*this)->getAttrOfType<::mlir::StringAttr>("module");
    }
    /// The declarations that `calls` names.
    ::llvm::SmallVector<::llvm::StringRef> getCalls();
  }];
  // The text may leave out an empty `ops`.
  let assemblyFormat = ?;
  let hasCustomAssemblyFormat = 1;
  let hasVerifier = 1;
}

def Takt_MemoryOp : Takt_PartOp<"memory"> {
  let summary = "A kind of memory that holds memrefs";
  let description = [{
    Each memref, `takt.bank` or part of a partition gets one such memory with
    `ports` ports; with `shared`, a single one holds them all. A memref is of the
    target's first kind unless its `takt.memory` names another. Of the ports,
    `read_only` cannot write and `write_only` cannot read; both default to 0, and
    go with neither `shared` nor `width`. An access takes `read` or
    `write` cycles. If an element is wider than `width` bits, it holds its port
    for one cycle for each part, and completes that much later. An `index`
    counts as 32 bits. `--takt-optimize` may have `spare` bytes in buffers of its
    own at once, in the first kind; the default is 16,384. `area` is that of one memory.
    `input_delay` leads to its registers, and `output_delay` from them to what a
    load gives; both default to 0.
  }];
  let arguments = (ins StrAttr:$name, Takt_Count:$ports, Takt_SomeCycles:$read,
                       Takt_SomeCycles:$write, OptionalAttr<Takt_Count>:$width,
                       UnitAttr:$shared);
  let extraClassDeclaration = areaAccessor # [{
    std::optional<int64_t> getSpare() {
      return getWholeNumber((*this)->getDiscardableAttr("spare"));
    }
    int64_t getReadOnly() {
      return getWholeNumber((*this)->getDiscardableAttr("read_only")).value_or(0);
    }
    int64_t getWriteOnly() {
      return getWholeNumber((*this)->getDiscardableAttr("write_only")).value_or(0);
    }
  }];
}

def Takt_ResourceOp : Takt_PartOp<"resource"> {
  let summary = "Something that operations hold besides their unit";
  let description = [{
    A bus, say, with `count` instances (default 1). A `uses` list of the target
    or a `takt.uses` attribute names it.
  }];
  let arguments = (ins StrAttr:$name, OptionalAttr<Takt_Count>:$count);
}

def Takt_ProcessorOp : Takt_PartOp<"processor"> {
  let summary = "The on-chip processor";
  let description = [{
    Runs routines, and every scalar `arith` or `math` operation that has no
    unit, one at a time. Such an operation takes `latency` cycles.
  }];
  let arguments = (ins StrAttr:$name, Takt_SomeCycles:$latency);
}

def Takt_RoutineOp : Takt_PartOp<"routine"> {
  let summary = "Binds a declared function to the processor";
  let description = [{
    A call to the declaration of this name holds the processor, and what `uses`
    lists, for `latency` cycles while the fabric runs on.
  }];
  let arguments = (ins StrAttr:$name, Takt_SomeCycles:$latency,
                       OptionalAttr<StrArrayAttr>:$uses);
}

def Takt_RegionOp : Takt_PartOp<"region"> {
  let summary = "A reconfigurable region";
  let description = [{
    Holds one of its units at a time. Loading another takes `load` cycles, once
    the old one has drained, and holds what `uses` lists for that long. So
    regions that use one resource of one instance load one at a time. `area` is
    that of the whole region.
  }];
  let arguments = (ins StrAttr:$name, Takt_SomeCycles:$load,
                       OptionalAttr<StrArrayAttr>:$uses);
  let extraClassDeclaration = areaAccessor;
}

//===----------------------------------------------------------------------===//
// Operations in functions
//===----------------------------------------------------------------------===//

def Takt_IssueOp : Takt_Op<"issue", [
    ConditionallySpeculatable,
    DeclareOpInterfaceMethods<MemoryEffectsOpInterface>]> {
  let summary = "An operation on a unit";
  let description = [{
    Means the operation called `meaning`, with the properties after `with`, and
    runs on the named unit or processor.

    ```mlir
    %sum = takt.issue "arith.addf"(%a, %b) on "add" : (f32, f32) -> f32
    ```

    It is marked `guarded` if it must not run speculatively, as a division may
    not, and `ordered` if it has side effects.
  }];
  let arguments = (ins StrAttr:$meaning, Variadic<AnyType>:$inputs,
                       StrAttr:$unit, OptionalAttr<AnyAttr>:$details,
                       UnitAttr:$guarded, UnitAttr:$ordered);
  let results = (outs Variadic<AnyType>:$outputs);
  let assemblyFormat = [{
    $meaning `` `(` $inputs `)` `on` $unit (`guarded` $guarded^)?
    (`ordered` $ordered^)? attr-dict `:` functional-type($inputs, $outputs)
    (`with` $details^)?
  }];
  let extraClassDeclaration = [{
    ::mlir::Speculation::Speculatability getSpeculatability();
    /// Creates the operation that this one means, outside of any block and
    /// without discardable attributes. Reports an error if it is not valid.
    ::mlir::FailureOr<::mlir::Operation *> createMeaning();
  }];
}

def Takt_LagOp : Takt_Op<"lag"> {
  let summary = "Bounds the gap between two starts";
  let description = [{
    Requires `min <= start(to) - start(from) <= max` of two operations of its
    block, named by their `takt.id`. Either bound may be left out. With neither,
    `to` starts once `from` has completed.

    ```mlir
    takt.lag from "product" to "sum" min 2 max 11
    ```
  }];
  let arguments = (ins StrAttr:$from, StrAttr:$to, OptionalAttr<I64Attr>:$min,
                       OptionalAttr<I64Attr>:$max);
  let assemblyFormat = [{
    `from` $from `to` $to oilist(`min` $min | `max` $max) attr-dict
  }];
  let hasVerifier = 1;
}

def Takt_ReconfigureOp : Takt_Op<"reconfigure"> {
  let summary = "Loads a unit into a region";
  let description = [{
    Written by the scheduler, with a `takt.start`. In a pipelined loop the start
    is below the interval, and the load repeats in every interval in which it
    can complete before the loop does. [ir.md](../ir.md#reconfiguration) explains
    its `takt.region`, `takt.replaces` and `takt.prefetch`.
  }];
  let arguments = (ins StrAttr:$unit);
  let assemblyFormat = "$unit attr-dict";
}

#endif // TAKT_DIALECT_TAKT_TD
