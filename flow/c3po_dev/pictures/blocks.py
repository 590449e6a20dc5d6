"""Block diagrams of the tops. A module's name lacks its c3po_."""

from itertools import pairwise

from schemdraw import Drawing, elements, flow

Point = tuple[float, float]
DATAPATH, CONTROL = "#dcecf7", "#fbeccb"


class Sheet:
    def __init__(self) -> None:
        self.drawing = Drawing(canvas="matplotlib", show=False, fontsize=10, lw=1.2, margin=0.3)

    def box(self, text: str, at: Point, size: Point = (3.2, 1.3), color: str = DATAPATH) -> None:
        self.drawing.add(
            flow.Box(w=size[0], h=size[1]).theta(0).anchor("center").at(at).fill(color).label(text)
        )

    def text(self, text: str, at: Point) -> None:
        self.drawing.add(elements.Label().theta(0).at(at).label(text))

    def arrow(self, *points: Point) -> None:
        for start, end in pairwise(points):
            head = "->" if end == points[-1] else None
            self.drawing.add(elements.Line(arrow=head, arrowwidth=0.16).at(start).to(end))


def core() -> Drawing:
    sheet, size = Sheet(), (2, 1.6)
    for x, name in ((0, "0"), (3, "1"), (6, "U - 1")):
        sheet.box(f"PE {name}\nrow of H", (x, 0), size)
    sheet.box("PE U\nrow v^H", (9, 0), size)
    for x in (0, 3, 6):
        sheet.arrow((x + 2, -0.4), (x + 1, -0.4))
    for x in (0, 3):
        sheet.arrow((x + 2, 0.4), (x + 1, 0.4))
    sheet.text("...", (4.5, 0))
    sheet.arrow((-1, 0.4), (-1.5, 0.4), (-1.5, 1.3), (7.5, 1.3), (7.5, 0.4), (7, 0.4))
    sheet.text("first product: tau x moves round", (3, 1.6))
    sheet.arrow((-1, -0.4), (-1.5, -0.4), (-1.5, -1.3), (10.5, -1.3), (10.5, -0.4), (10, -0.4))
    sheet.text("second product: the sums of z move round", (4.5, -1.65))
    sheet.drawing.add(elements.Rect((-2, -2.1), (11, 2.6), ls="--").theta(0).at((0, 0)))
    sheet.text("one of B/U linear arrays", (8.7, 2.25))

    sheet.box("U + 1 of adder_tree\nadds the arrays' shares", (0.5, -4.2), (4.4, 1.3))
    sheet.arrow((-0.6, -2.1), (-0.6, -3.55))
    sheet.text("shares", (-1.3, -2.8))
    sheet.arrow((1.6, -3.55), (1.6, -2.1))
    sheet.text("w", (1.95, -2.8))
    sheet.box("B of antenna\nx = proj(rho z)", (7, -4.2), (4.4, 1.3))
    sheet.arrow((5.9, -2.1), (5.9, -3.55))
    sheet.text("z", (5.55, -2.8))
    sheet.arrow((8.1, -3.55), (8.1, -2.1))
    sheet.text("x", (8.45, -2.8))
    sheet.arrow((9.2, -4.2), (11, -4.2))
    sheet.text("phases", (10.1, -3.9))
    return sheet.drawing


def mrtq() -> Drawing:
    sheet = Sheet()
    steps = ["row_memory\nits column of H", "4 of booth\nconj(h) s", "the sum\nover the users"]
    for n, step in enumerate([*steps, "its signs give\nthe quadrant"]):
        sheet.box(step, (3.8 * n, 0), (3, 1.3))
        sheet.arrow((3.8 * n + 1.5, 0), (3.8 * n + (3.3 if n == len(steps) else 2.3), 0))
    sheet.arrow((-3.2, 0), (-1.5, 0))
    sheet.text("h_data", (-2.7, 0.3))
    sheet.text("phase", (14.1, 0.3))
    sheet.drawing.add(elements.Rect((-1.9, -1), (13.3, 1.5), ls="--").theta(0).at((0, 0)))
    sheet.text("one of B of mrtq_pe", (11.3, 1.1))
    sheet.box("one user's symbol\nin each cycle", (3.8, -2.3), color=CONTROL)
    sheet.arrow((-3.2, -2.3), (2.2, -2.3))
    sheet.text("s", (-2.7, -2))
    sheet.arrow((3.8, -1.65), (3.8, -0.65))
    return sheet.drawing


def _inputs(sheet: Sheet, boxes: dict[str, tuple[str, float, str]]) -> None:
    for port, (text, y, color) in boxes.items():
        sheet.box(text, (0, y), color=color)
        sheet.arrow((-3.2, y), (-1.6, y))
        sheet.text(port, (-2.5, y + 0.3))


def axis() -> Drawing:
    sheet = Sheet()
    _inputs(
        sheet,
        {
            "H": ("shell, channel_writes\ntwo banks", 2, DATAPATH),
            "s": ("shell,\nsymbols_in: s / |s|", 0, DATAPATH),
            "AXI4-Lite": ("shell, axis_registers\nthe schedule", -2.2, CONTROL),
        },
    )
    sheet.box("U + 1 of\nstep_size\nw = sum n / 8", (4, 0), (2.6, 1.3))
    sheet.box("engine\nthe arrays and\nadder trees", (8.2, 1), (3, 3.3))
    sheet.box("v_row", (12.7, 2))
    sheet.box("B of axis_antenna\nx of two vectors", (12.7, 0))
    sheet.box("phases_out\nthe queue", (12.7, -2.2))
    sheet.box("slots, result_timer\nwhose turn it is", (8.2, -2.2), (3.6, 1.3), CONTROL)
    sheet.arrow((1.6, 2), (6.7, 2))
    sheet.arrow((1.6, 0), (2.7, 0))
    sheet.arrow((1.6, -2.2), (6.4, -2.2))
    sheet.arrow((8.2, -1.55), (8.2, -0.65))
    sheet.arrow((12.7, -0.65), (12.7, -1.55))
    for text, start, end, at in [
        ("sums", (6.7, 0.3), (5.3, 0.3), (6, 0.6)),
        ("w", (5.3, -0.3), (6.7, -0.3), (6, -0.65)),
        ("z", (9.7, 0.3), (11.1, 0.3), (10.4, 0.6)),
        ("x", (11.1, -0.3), (9.7, -0.3), (10.4, -0.65)),
        ("v^H", (11.1, 2), (9.7, 2), (10.4, 2.3)),
        ("first x", (12.7, 0.65), (12.7, 1.35), (13.5, 1)),
        ("phases", (14.3, -2.2), (15.9, -2.2), (15.1, -1.9)),
    ]:
        sheet.arrow(start, end)
        sheet.text(text, at)
    return sheet.drawing


def chain() -> Drawing:
    sheet = Sheet()
    _inputs(
        sheet,
        {
            "H": ("shell, channel_writes\na ring of banks", 2, DATAPATH),
            "s": ("shell, vectors_in", 0, DATAPATH),
            "header": ("shell, pass_settings\ngain and keep", -2, CONTROL),
        },
    )
    for x, name in ((4.4, "1"), (8.4, "P")):
        sheet.box(f"pass {name}\nadds to r, then\nhas S stages", (x, 0), (3.2, 1.7))
        sheet.arrow((1.6, 2), (x, 2), (x, 0.85))
        sheet.arrow((1.6, -2), (x, -2), (x, -0.85))
    sheet.box("phases_out\nthe queue", (12.2, 0), (2.6, 1.3))
    for start, end in ((1.6, 2.8), (6, 6.8), (10, 10.9), (13.5, 15.1)):
        sheet.arrow((start, 0), (end, 0))
    sheet.text("...", (6.4, 0.4))
    sheet.text("phases", (14.3, 0.3))

    sheet.text("A stage. Each of its antennas has a gather and a correct:", (2.6, -3.7))
    steps = [
        "round\nf = r, narrowed",
        "gather\nh^H f",
        "decide\nadds keep x,\npicks a phase",
        "correct\nr -= h (new x - old x)",
    ]
    for n, step in enumerate(steps):
        sheet.box(step, (4.4 * n - 0.4, -5), (3.7, 1.3))
        sheet.arrow((4.4 * n - 2.95, -5), (4.4 * n - 2.25, -5))
    sheet.arrow((-2.7, -5), (-2.7, -6.3), (12.8, -6.3), (12.8, -5.65))
    sheet.text("r waits for the decision", (5, -6.65))
    sheet.text("r", (-3.2, -5))
    sheet.arrow((14.65, -5), (15.35, -5))
    sheet.text("r", (15.6, -5))
    return sheet.drawing


def ofdm() -> Drawing:
    sheet = Sheet()
    _inputs(
        sheet,
        {
            "header": ("shell, pass_settings\ngain and keep", 2, CONTROL),
            "s": ("shell,\nofdm_symbols", 0, DATAPATH),
            "H, W": ("shell,\nofdm_channels", -2.4, DATAPATH),
        },
    )
    sheet.box("pass_start", (3.6, 0), (2.2, 1.3))
    for x, station, engine in ((7, "1", "1"), (10.8, "E", "E")):
        sheet.box(f"station {station}\nholds one R", (x, 0), (2.6, 1.3))
        sheet.box(f"engine {engine}", (x, -2.4), (2.6, 1.3))
        sheet.arrow((x - 0.5, -0.65), (x - 0.5, -1.75))
        sheet.text("R", (x - 0.8, -1.2))
        sheet.arrow((x + 0.5, -1.75), (x + 0.5, -0.65))
        sheet.text("h D", (x + 1, -1.2))
        sheet.arrow((x, -3.05), (x, -3.7), (14.6, -3.7), (14.6, -3.05))
    sheet.box("further\nstations", (14.6, 0), (2.6, 1.3))
    sheet.box("ofdm_samples\nadds the prefix", (14.6, -2.4), (2.8, 1.3))
    for start, end in ((1.6, 2.5), (4.7, 5.7), (8.3, 9.5), (12.1, 13.3)):
        sheet.arrow((start, 0), (end, 0))
    for start, end in ((1.6, 5.7), (8.3, 9.5), (16, 17.6)):
        sheet.arrow((start, -2.4), (end, -2.4))
    sheet.arrow((1.6, 2), (3.1, 2), (3.1, 0.65))
    sheet.arrow((14.6, 0.65), (14.6, 1.3), (4.1, 1.3), (4.1, 0.65))
    sheet.text("R, for the next pass", (9.3, 1.6))
    sheet.text("...", (8.9, 0.4))
    sheet.text("phases", (16.8, -2.1))

    sheet.text("An engine, in one antenna's turn:", (-0.6, -4.7))
    steps = [
        "steer\nZ = w^H f",
        "fft\nz = IFFT(Z)",
        "choose\nadds keep x,\npicks a phase",
        "change\nnew x - old x",
        "fft\nD = FFT of that",
        "terms\nh D",
    ]
    for n, step in enumerate(steps):
        sheet.box(step, (3.3 * n - 0.9, -6.1), (2.7, 1.6))
        sheet.arrow((3.3 * n - 2.85, -6.1), (3.3 * n - 2.25, -6.1))
    sheet.text("R", (-3.1, -6.1))
    sheet.arrow((16.95, -6.1), (17.6, -6.1))
    return sheet.drawing


DRAWINGS = {"core": core, "mrtq": mrtq, "axis": axis, "chain": chain, "ofdm": ofdm}
