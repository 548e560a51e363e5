"""The Verilog reader gives each construct the meaning that Icarus gives it, and refuses what it does not know."""

import subprocess

import pytest

from leverframe.recheck.gates import TRUE, Gates, constant
from leverframe.recheck.result import RejectedError
from leverframe.recheck.verilog import Circuit
from leverframe.recheck.verilog_syntax import parse_verilog
from support import tool

EXPRESSIONS = [
    *(
        f"a {operator} b"
        for operator in ("&", "|", "^", "+", "-", "==", "!=", "<", "<=", ">", ">=", "&&", "||")
    ),
    *(f"{operator} a" for operator in "~!&|^"),
    *(
        "b - a",
        "a[0] ? b : a",
        "b ? a[2:1] : 3'b101",
        "{ a[1:0], 1'h1, b }",
        "a == 7'd5",
        "{ a, a, b } + 2'h3",
        "a & ~b & (a | b | 3'd4)",
        "(a + b) == 4'd8",
        "~b == 3'd6",
        "(b - a) < 5'd9",
        "&a | ^b | !a",
        "(a == b) ? (a + {1'd0, b & a[1:0]}) : ~b",
    ),
]
DESIGN = """
module \\inner.part (x, y);
  input [1:0] x; output [2:0] y; reg [2:0] y;
  always @* begin
    y = 3'h7;
    (* full_case = 32'd1 *)
    casez (x)
      2'h0: /* empty */;
      2'h1, 2'h0: y[1] = 1'h0;
      2'h1: y = 3'h1;
      default: if (x[0]) begin end else if (y) begin y = ~ y; end else y = 3'h2;
    endcase
  end
endmodule
module top(clk, a, b, out);
  input clk; input [2:0] a; input [1:0] b; output [{top}:0] out;
  \\inner.part  part (.x(a[2:1]), .y({{ out[0], out[2:1] }}));
{assignments}
endmodule
"""


def test_every_construct_means_what_it_does_to_icarus(tmp_path):
    assignments = [f"assign out[{5 * n + 7}:{5 * n + 3}] = {text};" for n, text in enumerate(EXPRESSIONS)]
    top = 5 * len(EXPRESSIONS) + 2
    design = DESIGN.format(top=top, assignments="\n".join(assignments))
    bench = f"""module bench; reg [4:0] n; integer i; wire [{top}:0] out; top it(1'b0, n[2:0], n[4:3], out);
        initial for (i = 0; i < 32; i = i + 1) begin #1 n = i; #1 $display("%b", out); end endmodule"""
    (tmp_path / "all.v").write_text(design + bench)
    subprocess.run([tool("iverilog"), "all.v"], cwd=tmp_path, check=True)
    printed = subprocess.run([tool("vvp"), "a.out"], cwd=tmp_path, check=True, capture_output=True, text=True)
    circuit = Circuit(parse_verilog(design), "top", Gates())
    outputs = (
        circuit.step({"a": constant(n, 3), "b": constant(n >> 3, 2)}, {})[0]["out",] for n in range(32)
    )
    digits = {TRUE: "1", -TRUE: "0"}
    assert ["".join(digits[bit] for bit in reversed(word)) for word in outputs] == printed.stdout.split()


def output_of(body):
    design = f"module top(clk, a, y); input clk; input a; output y; wire w; {body} endmodule"
    return Circuit(parse_verilog(design), "top", Gates()).step({"a": [-TRUE]}, {})[0]["y",]


@pytest.mark.parametrize("body", ["", "always @* if (a) y = 1'h1;", "assign y = y;"])
def test_an_undriven_or_latched_net_is_unknown(body):
    assert output_of(body) not in ([TRUE], [-TRUE])


@pytest.mark.parametrize(
    "body",
    [
        "assign y = a; assign y = w;",
        "assign a = 1'h1;",
        "assign y = w; assign w = y;",
        "assign y = a & w | a;",
        "assign y = a == w == a;",
        "assign y = a & w ? a : w;",
        "assign y = ~& a;",
        "wire v = a; assign v = w;",
        "localparam K = 2'd2;",
        "assign y = 1'hx;",
        "assign y = a[1];",
        "assign y = $signed(a);",
        "always @(negedge clk) y <= a;",
        "always @* y <= a;",
        "`ifdef X assign y = a; `endif",
    ],
)
def test_what_could_be_misread_is_refused(body):
    with pytest.raises(RejectedError):
        output_of(body)
