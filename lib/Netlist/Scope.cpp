//===- Scope.cpp - Identifiers that SystemVerilog accepts -----------------===//

#include "Netlist/Scope.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/ADT/StringSet.h"

using namespace takt;
using namespace takt::netlist;
using llvm::StringRef;

/// Those of IEEE 1800-2017 and its built-in classes, and our printer's signal.
static constexpr StringRef keywords =
    " accept_on alias always always_comb always_ff always_latch and assert"
    " assign assume automatic before begin bind bins binsof bit break buf"
    " bufif0 bufif1 byte case casex casez cell chandle checker class clocking"
    " cmos config const constraint context continue cover covergroup"
    " coverpoint cross deassign default defparam design disable dist do edge"
    " else end endcase endchecker endclass endclocking endconfig endfunction"
    " endgenerate endgroup endinterface endmodule endpackage endprimitive"
    " endprogram endproperty endsequence endspecify endtable endtask enum"
    " event eventually expect export extends extern final first_match for"
    " force foreach forever fork forkjoin function generate genvar global"
    " highz0 highz1 if iff ifnone ignore_bins illegal_bins implements implies"
    " import incdir include initial inout input inside instance int integer"
    " interconnect interface intersect join join_any join_none large let"
    " liblist library local localparam logic longint macromodule mailbox"
    " matches medium modport module nand negedge nettype new nexttime nmos nor"
    " noshowcancelled not notif0 notif1 null or output package packed"
    " parameter pmos posedge primitive priority process program property"
    " protected pull0 pull1 pulldown pullup pulsestyle_ondetect"
    " pulsestyle_onevent pure rand randc randcase randsequence rcmos real"
    " realtime ref reg reject_on release repeat restrict return rnmos rpmos"
    " rtran rtranif0 rtranif1 s_always s_eventually s_nexttime s_until"
    " s_until_with scalared semaphore sequence shortint shortreal"
    " showcancelled signed small soft solve specify specparam static std"
    " string strong strong0 strong1 struct super supply0 supply1"
    " sync_accept_on sync_reject_on table tagged task this throughout time"
    " timeprecision timeunit tran tranif0 tranif1 tri tri0 tri1 triand trior"
    " trireg type typedef union unique unique0 unsigned until until_with"
    " untyped use uwire var vectored virtual void wait wait_order wand weak"
    " weak0 weak1 while wildcard wire with within wor xnor xor unused";

/// Those of Icarus Verilog and Verilator; and the cells of Xilinx and Lattice
/// whose names a program might choose, which synthesis declares as modules.
static constexpr StringRef wordsOfTools =
    "bool wone wreal TOP randomize BUFG GND GSR IBUF INV LUT1 LUT2 LUT3 LUT4"
    " LUT5 LUT6 OBUF VCC VHI VLO";

std::string netlist::prefixFrom(StringRef hint) {
  // Tools shorten longer names, and files are named after modules.
  constexpr size_t longest = 60;
  static const llvm::StringSet<> reserved(llvm::from_range,
                                          llvm::split(keywords, ' '));
  std::string name;
  for (char letter : hint.take_front(longest))
    if (llvm::isAlnum(letter))
      name += letter;
    else if (!name.empty() && name.back() != '_')
      name += '_';
  name = StringRef(name).rtrim('_').str();
  if (name.empty() || llvm::isDigit(name.front()))
    name.insert(0, "n");
  return reserved.contains(name) ? name + "0" : name;
}

std::string netlist::identifierFrom(StringRef hint) {
  static const llvm::StringSet<> reserved(llvm::from_range,
                                          llvm::split(wordsOfTools, ' '));
  std::string name = prefixFrom(hint);
  return reserved.contains(name) ? name + "0" : name;
}

std::string Scope::claim(StringRef name) {
  std::string unique = name.str();
  while (uses.contains(unique))
    unique = name.str() + "_" + llvm::utostr(++uses[name]);
  reserve(unique);
  return unique;
}

std::string Scope::fresh(StringRef hint) { return claim(identifierFrom(hint)); }
