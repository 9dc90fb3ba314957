"""Writes a matrix product whose flattened body has ROWS x COLUMNS sums, each of TERMS products in a tree.

    wide_product.py ROWS COLUMNS TERMS

There are as many adders and multipliers as products. Eight iterations lie between two that add to one
sum, which is just enough for a load, an addition and a store. The last block of rows lacks one.
"""

import sys

rows, columns, terms = map(int, sys.argv[1:])
DEPTH, LAST = 8, 1
m, n, k = 2 * rows - 1, DEPTH * columns, (LAST + 1) * terms
A, B, C = (f"memref<{height}x{width}xf32>" for height, width in ((m, k), (k, n), (m, n)))
SUMS = f"memref<{DEPTH}x{rows * columns}xf32>"


def cyclic(first, second):
    return f'{{takt.partition = ["cyclic {first}", "cyclic {second}"]}}'


def within(row, also=""):
    return f"affine.if affine_set<(i, k) : ({m - 1 - row} - i * {rows} >= 0{also})>(%i, %k)"


print(f"""takt.target "wide" {{
takt.unit "add" {{ops = ["arith.addf"], latency = 5, count = {rows * columns * terms}}}
takt.unit "mul" {{ops = ["arith.mulf"], latency = 4, count = {rows * columns * terms}}}
takt.memory "ram" {{ports = 2, read = 2, write = 1}}
}}
func.func @product(%a: {A} {cyclic(rows, terms)}, %b: {B} {cyclic(terms, columns)}) -> {C} {{
%zero = arith.constant 0.0 : f32
%c = memref.alloc() {cyclic(rows, columns)} : {C}
%sums = memref.alloca() {{takt.partition = ["none", "complete"]}} : {SUMS}
affine.for %i = 0 to 2 {{ affine.for %k = 0 to {LAST + 1} {{ affine.for %d = 0 to {DEPTH} {{""")
for term in range(terms):
    for row in range(rows):
        print(f"""%a{row}_{term} = {within(row)} -> f32 {{
%v = affine.load %a[%i * {rows} + {row}, %k * {terms} + {term}] : {A}
affine.yield %v : f32 }} else {{ affine.yield %zero : f32 }}""")
    for column in range(columns):
        print(f"%b{column}_{term} = affine.load %b[%k * {terms} + {term}, %d * {columns} + {column}] : {B}")
for lane in range(rows * columns):
    row, column = divmod(lane, columns)
    print(f"""%old{lane} = affine.if affine_set<(k) : (k == 0)>(%k) -> f32 {{ affine.yield %zero : f32 }} else {{
%v = affine.load %sums[%d, {lane}] : {SUMS}
affine.yield %v : f32 }}""")
    for term in range(terms):
        print(f"%t{lane}_{term} = arith.mulf %a{row}_{term}, %b{column}_{term} : f32")
    for pair in range(terms - 1):
        print(f"%t{lane}_{terms + pair} = arith.addf %t{lane}_{2 * pair}, %t{lane}_{2 * pair + 1} : f32")
    print(f"""%new{lane} = arith.addf %old{lane}, %t{lane}_{2 * terms - 2} : f32
affine.store %new{lane}, %sums[%d, {lane}] : {SUMS}
{within(row, f", k - {LAST} == 0")} {{
affine.store %new{lane}, %c[%i * {rows} + {row}, %d * {columns} + {column}] : {C} }}""")
print(f"}} }} {{takt.flatten = true}} }} {{takt.flatten = true}}\nreturn %c : {C} }}")
