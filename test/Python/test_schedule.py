import html
import json
from concurrent.futures import ThreadPoolExecutor

import pytest
import takt

ROW_SUMS = """\
func.func @row_sums(%a: memref<16x16xf32>, %sums: memref<16xf32>) {
  affine.for %i = 0 to 16 {
    affine.for %j = 0 to 16 {
      %x = affine.load %a[%i, %j] : memref<16x16xf32>
      %sum = affine.load %sums[%i] : memref<16xf32>
      %next = arith.addf %sum, %x : f32
      affine.store %next, %sums[%i] : memref<16xf32>
    }
  }
  return
}
"""


def cycles(kernel):
    return int(kernel.ir.split("takt.cycles = ")[1].split()[0].rstrip(",}"))


def test_ir_summary_and_chart(capfd):
    kernel = takt.schedule(ROW_SUMS, target="virtex2-fp32")
    assert "takt.start" in kernel.ir and kernel.diagnostics == []
    assert f"{cycles(kernel)} cycles" in kernel.summary.replace(",", "")
    assert 'class="chart"' in kernel.html and html.escape(kernel.html) in kernel._repr_html_()
    assert capfd.readouterr() == ("", "")


def test_optimize_and_explain():
    written = takt.schedule(ROW_SUMS, target="virtex2-fp32", report=False, summary=False)
    assert (written.html, written._repr_html_(), written.summary) == (None, None, "")
    fast = takt.schedule(ROW_SUMS, target="virtex2-fp32", optimize=True, explain=True)
    assert cycles(fast) < cycles(written) / 4
    assert any(str(said).startswith("<kernel>:1:1: remark: optimised") for said in fast.diagnostics)
    assert cycles(takt.schedule(ROW_SUMS, target="virtex2-fp32", pipeline=False)) >= cycles(written)


def test_reassociate_and_partition_arguments():
    options = {"target": "virtex2-fp32", "optimize": True, "report": False}
    assert "reassoc" not in takt.schedule(ROW_SUMS, partition_arguments=True, **options).ir
    assert "fastmath<reassoc>" in takt.schedule(ROW_SUMS, reassociate=True, **options).ir


def test_tensors():
    text = """
        func.func @add(%a: tensor<8xf32>, %b: tensor<8xf32>) -> tensor<8xf32> {
          %0 = tosa.add %a, %b : (tensor<8xf32>, tensor<8xf32>) -> tensor<8xf32>
          return %0 : tensor<8xf32>
        }"""
    kernel = takt.schedule(text, optimize=True)
    assert "tosa." not in kernel.ir and cycles(kernel) >= 8


def test_files_with_awkward_names(tmp_path):
    folder = tmp_path / "it's a {folder}, ä, 100%"
    folder.mkdir()
    path = folder / "kernel.mlir"
    path.write_text(ROW_SUMS, encoding="utf-16", newline="\r\n")
    kernel = takt.schedule(path, report=folder / "page.html", dump_problems=folder)
    assert kernel.ir == takt.schedule(ROW_SUMS).ir
    assert (folder / "page.html").read_text("utf-8") == kernel.html
    stored = json.loads((folder / "row_sums.for2.result.json").read_text())
    assert takt.solve(folder / "row_sums.for2.problem.json").interval == stored["interval"]


def test_errors_are_located():
    with pytest.raises(takt.Error, match=r"^<kernel>:6:\d+: error: ") as caught:
        takt.schedule(ROW_SUMS.replace("%sum, %x", "%sum, %y"))
    assert caught.value.diagnostics[0].severity == "error"
    with pytest.raises(takt.Error, match=r"^<kernel>:1:\d+: .*nested"):
        takt.schedule("(" * 100_000)


def test_missed_deadline():
    with pytest.raises(takt.Error, match="no schedule") as caught:
        takt.schedule(ROW_SUMS.replace("%sum, %x :", "%sum, %x {takt.deadline = 2} :"))
    assert any(said.severity == "note" and said.location.startswith("<kernel>:6:") for said in caught.value.diagnostics)


@pytest.mark.parametrize(
    ("option", "message"),
    [
        ({"target": "virtex3"}, "virtex3"),
        ({"effort": 1.5}, "effort"),
        ({"clock_period": -1}, "clock"),
        ({"solver": "bnb", "methods": ["none", "nil"]}, "nil"),
        ({"target": "'\""}, "quotation"),
        ({"optimize": "perhaps"}, "perhaps"),
    ],
)
def test_bad_options(option, message):
    with pytest.raises(takt.Error, match=message):
        takt.schedule(ROW_SUMS, **option)


def test_threads_keep_their_summaries_apart():
    names = ["first", "second", "third"]
    with ThreadPoolExecutor(3) as pool:
        kernels = list(pool.map(lambda name: takt.schedule(ROW_SUMS.replace("row_sums", name)), names))
    assert [[name for name in names if f"@{name}" in kernel.summary] for kernel in kernels] == [[n] for n in names]


@pytest.mark.parametrize("optimize", [False, True])
def test_ctrl_c(press_ctrl_c, optimize):
    # An integer program cannot prove a block of this size.
    lines = ["func.func @tangle(%v0: f32, %v1: f32) -> f32 {"]
    for n in range(2, 80):
        lines.append(f"%v{n} = arith.{'mulf' if n % 3 else 'addf'} %v{n // 2}, %v{n * 7 % 11 % n} : f32")
    lines.append("%s1 = arith.addf %v0, %v1 : f32")
    lines += [f"%s{n} = arith.addf %s{n // 2}, %v{n} : f32" for n in range(2, 80)]
    text = "\n".join([*lines, "return %s79 : f32 }"])
    with pytest.raises(KeyboardInterrupt):
        press_ctrl_c()
        takt.schedule(text, target="virtex2-fp32", optimize=optimize, solver="ilp", warm_start=False, effort=10**9)
