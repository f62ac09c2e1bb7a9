"""The language server, driven over standard input and output by pygls's own client."""

import asyncio
import subprocess
import sys
from collections import defaultdict

import pytest
from lsprotocol import types
from pygls.lsp.client import LanguageClient

from tests.support.programs import ROOT

COMMAND = [sys.executable, "-c", "from transpiler.cli import main; raise SystemExit(main(['lsp']))"]
PROGRAM = """\
unit crate = 12 kg
struct Body { mass: [kg] }
// Energy of motion.
fn kinetic(mass: [kg], v: [m/s]) = mass * v^2 / 2
fn twice<U>(x: [U]) = 2 * x
const m = 3 crates
let moon = Body(mass=m)
let pace = 100 km / 2 h
let broken = 1 m + 2 s
print(kinetic(moon.mass, pace), sqrt(4 m^2), twice(3 s), pace +)
print(kinetic(moon.mass, pace), sqrt(4 m^2), twice(3 s), Sphere(1 m).volume())
"""


class Editor:
    def __init__(self, command=COMMAND, **capabilities):
        self.loop = asyncio.new_event_loop()
        self.client = LanguageClient("test", "1")
        self.published = defaultdict(asyncio.Queue)
        self.texts, self.version = {}, 0

        @self.client.feature(types.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS)
        def _note(params):
            self.published[params.uri].put_nowait(params)

        self.wait(self.client.start_io(*command, cwd=ROOT))
        start = types.InitializeParams(types.ClientCapabilities(**capabilities))
        self.capabilities = self.ask("initialize", start).capabilities

    def wait(self, work):
        return self.loop.run_until_complete(asyncio.wait_for(work, 60))

    def ask(self, method, params):
        async def request():
            return await self.client.protocol.send_request_async(method, params)

        return self.wait(request())

    def tell(self, method, params):
        async def notify():
            self.client.protocol.notify(method, params)

        self.wait(notify())

    def write(self, uri, text, language="ul"):
        self.version += 1
        if uri in self.texts:
            file = types.VersionedTextDocumentIdentifier(self.version, uri)
            change = types.TextDocumentContentChangeWholeDocument(text)
            self.tell("textDocument/didChange", types.DidChangeTextDocumentParams(file, [change]))
        else:
            item = types.TextDocumentItem(uri, language, self.version, text)
            self.tell("textDocument/didOpen", types.DidOpenTextDocumentParams(item))
        self.texts[uri] = text
        return uri

    def diagnostics(self, uri):
        return list(self.wait(self.published[uri].get()).diagnostics)

    def at(self, method, uri, marked):
        """Ask at the `|` of `marked`, which is otherwise a piece of the file."""
        text = self.texts[uri]
        before = text[: text.rindex(marked.replace("|", "")) + marked.index("|")].split("\n")
        position = types.Position(len(before) - 1, len(before[-1].encode("utf-16-le")) // 2)
        params = types.METHOD_TO_TYPES[f"textDocument/{method}"][2]
        return self.ask(
            f"textDocument/{method}", params(types.TextDocumentIdentifier(uri), position)
        )

    def covered(self, uri, where):
        line = self.texts[uri].split("\n")[where.start.line].encode("utf-16-le")
        return line[2 * where.start.character : 2 * where.end.character].decode("utf-16-le")

    def tokens(self, uri):
        params = types.SemanticTokensParams(types.TextDocumentIdentifier(uri))
        data = self.ask("textDocument/semanticTokens/full", params).data
        legend = self.capabilities.semantic_tokens_provider.legend
        line = column = 0
        for down, along, length, kind, bits in zip(*[iter(data)] * 5, strict=True):
            line, column = line + down, along + (0 if down else column)
            where = types.Range(types.Position(line, column), types.Position(line, column + length))
            modifiers = [each for n, each in enumerate(legend.token_modifiers) if bits >> n & 1]
            yield self.covered(uri, where), ".".join([legend.token_types[kind], *modifiers])

    def hints(self, uri):
        everything = types.Range(types.Position(0, 0), types.Position(10**6, 0))
        params = types.InlayHintParams(types.TextDocumentIdentifier(uri), everything)
        lines = self.texts[uri].split("\n")
        return [
            f"{lines[each.position.line][: each.position.character]}«{each.label}»"
            for each in self.ask("textDocument/inlayHint", params)
        ]

    def quit(self):
        """The server's exit status and its log."""
        self.ask("shutdown", None)
        self.tell("exit", None)
        log = self.wait(self.client._server.stderr.read())
        self.wait(self.client.stop())
        self.loop.close()
        return self.client._server.returncode, log.decode()


@pytest.fixture(scope="module")
def editor():
    started = Editor()
    yield started
    assert started.quit() == (0, "")


@pytest.fixture
def uri(tmp_path):
    return (tmp_path / "my prog.ul").as_uri()


def test_diagnostics_follow_the_typing(editor, uri):
    editor.write(uri, 'let a = "😀😀"; let b = 1 m + 2 s\r\n')
    (found,) = editor.diagnostics(uri)
    assert (found.code, found.severity) == ("unit-mismatch", types.DiagnosticSeverity.Error)
    assert editor.covered(uri, found.range) == "1 m + 2 s"
    assert "\nhelp: a factor is missing" in found.message
    labels = {editor.covered(uri, e.location.range): e.message for e in found.related_information}
    assert labels == {"1 m": "this is [m] (length)", "2 s": "this is [s] (time)"}
    editor.write(uri, "let b = 1/2 m")
    assert [each.severity for each in editor.diagnostics(uri)] == [types.DiagnosticSeverity.Warning]
    closed = types.DidCloseTextDocumentParams(types.TextDocumentIdentifier(uri))
    editor.tell("textDocument/didClose", closed)
    assert editor.diagnostics(uri) == []


def test_an_editor_may_count_in_utf_8(uri):
    editor = Editor(general=types.GeneralClientCapabilities(position_encodings=["utf-8"]))
    editor.write(uri, "let ω = 1; print(nope)")
    assert editor.diagnostics(uri)[0].range.start.character == len("let ω = 1; print(".encode())
    assert editor.quit() == (0, "")


@pytest.mark.parametrize(
    ("marked", "expected"),
    [
        ("let p|ace", ["let pace: [km/h]", "speed"]),
        ("|kinetic(moon", ["fn kinetic(mass: [kg], v: [m/s]) -> [J]", "energy", "of motion."]),
        ("moon.m|ass", ["mass: [kg]"]),
        ("Body(m|ass=", ["mass: [kg]"]),
        ("mass=|m)", ["const m: [crates]", "mass"]),
        ("4 |m^2", ["unit m", "meter: length"]),
        ("100 |km", ["unit km = 1000 m"]),
        ("unit c|rate", ["unit crate = 12 kg"]),
        ("mass * v|^2", ["[m^2/s^2]"]),
        ("km |/ 2", ["[km/h]", "speed"]),
        ("s|qrt", ["sqrt(x)", "Here: `[m]` (length)"]),
        ("t|wice(3", ["fn twice<U>(x: [U]) -> [U]", "Here: `[s]` (time)"]),
        (".v|olume", ["volume() -> [m^3]"]),
        ("+ |2 s", ["[s]", "time"]),
        ("p|ace +)", ["let pace: [km/h]"]),
    ],
)
def test_hover_in_a_file_with_errors(editor, uri, marked, expected):
    text = editor.at("hover", editor.write(uri, PROGRAM), marked).contents.value
    assert [each for each in expected if each not in text] == [], text


def test_no_hover_over_a_comment_or_an_error(editor, uri):
    editor.write(uri, PROGRAM)
    assert editor.at("hover", uri, "of m|otion") is None
    assert editor.at("hover", uri, "1 m |+ 2 s") is None


@pytest.mark.parametrize(
    ("marked", "line", "text"),
    [
        ("k|inetic(moon", 3, "kinetic"),
        ("mass, pace|)", 7, "pace"),
        ("moon.m|ass", 1, "mass"),
        ("= m|ass * v", 3, "mass"),
        ("= B|ody(", 1, "Body"),
        ("3 c|rates", 0, "unit crate = 12 kg"),
        ("[|U]", 4, "U"),
    ],
)
def test_definition(editor, uri, marked, line, text):
    found = editor.at("definition", editor.write(uri, PROGRAM), marked)
    assert (found.uri, found.range.start.line) == (uri, line)
    assert editor.covered(uri, found.range) == text


def test_a_built_in_has_no_definition(editor, uri):
    editor.write(uri, "print(Sphere(1 m).radius)")
    assert [editor.at("definition", uri, each) for each in ("p|rint", "r|adius", " |m")] == [
        None
    ] * 3


def test_inlay_hints(editor, uri):
    text = "let d = 3 m\nlet v = d / 2 s\nfn longer(x) = x + d\nlet no = d + v\n"
    editor.write(uri, text + "for t in [1, 2] s { let e: [m] = v * t }\nfn now() = v")
    assert editor.hints(uri) == [
        "let v«: [m/s]»",
        "fn longer(x«: [m]»",
        "fn longer(x)«-> [m]»",
        "for t«: [s]»",
        "fn now()«-> [m/s]»",
    ]


def test_completion(editor, uri):
    editor.write(uri, PROGRAM + 'print("😀", 3 kP\nprint(moon.')
    (item,) = editor.at("completion", uri, "print(moon.|").items
    assert (item.label, item.detail) == ("mass", "mass: [kg]")
    unit = editor.at("completion", uri, "3 kP|").items[0]
    assert (unit.label, unit.kind) == ("kPa", types.CompletionItemKind.Unit)
    assert editor.covered(uri, unit.text_edit.range) == "kP"


def test_semantic_tokens_tell_units_from_variables(editor, uri):
    editor.write(uri, '/* 😀\nb */ const m = 2 m\nfn f(s: [s]) = "😀{sqrt(m / m) * pi}"')
    assert [each for each in editor.tokens(uri) if each[1] != "string"] == [
        ("/* 😀", "comment"),
        ("b */", "comment"),
        ("const", "keyword"),
        ("m", "variable.declaration.readonly"),
        ("2", "number"),
        ("m", "type.unit"),
        ("fn", "keyword"),
        ("f", "function.declaration"),
        ("s", "parameter.declaration"),
        ("s", "type.unit"),
        ("sqrt", "function.defaultLibrary"),
        ("m", "variable.readonly"),
        ("m", "variable.readonly"),
        ("pi", "variable.readonly.defaultLibrary"),
    ]


def test_modules(editor, uri, tmp_path):
    (tmp_path / "loads.ul").write_text("const load = 1 kN\n")
    (tmp_path / "beams.ul").write_text("use steel\n\nfn sag(span: [m]) = span / 250\n")
    (tmp_path / "steel.ul").write_text("\nconst strength = 355 MPa + 1 m\n")
    beams, steel = ((tmp_path / name).as_uri() for name in ("beams.ul", "steel.ul"))
    editor.write(uri, "use loads\nuse beams\nprint(sag(4 m))")
    (found,) = editor.diagnostics(uri)
    assert editor.covered(uri, found.range) == "use beams"
    assert found.message.startswith("in steel.ul:2: cannot add")
    assert found.related_information[0].location.uri == steel
    target = editor.at("definition", uri, "s|ag")
    assert (target.uri, target.range.start) == (beams, types.Position(2, 3))
    assert editor.at("definition", uri, "b|eams").uri == beams
    # The correction counts before it is saved.
    editor.write(steel, "const strength = 355 MPa\n")
    assert editor.diagnostics(uri) == []


@pytest.mark.parametrize(
    ("language", "text"),
    [
        ("cunits", "int main() {\n  int total = 2; // two\n  print(total, nope);\n  return 0;\n}"),
        ("ktx", "var int total = 2 // two\nprint(total + nope)"),
        ("solids", "let total = 2 # two\nprint(total + nope)"),
        ("fml", "total = 2; # two\nprint(total + nope);"),
    ],
)
def test_the_other_languages(editor, tmp_path, language, text):
    uri = editor.write((tmp_path / f"prog.{language}").as_uri(), text)
    assert [editor.covered(uri, each.range) for each in editor.diagnostics(uri)] == ["nope"]
    assert "total: " in editor.at("hover", uri, "(t|otal").contents.value
    assert editor.covered(uri, editor.at("definition", uri, "(t|otal").range) == "total"
    assert {"total", "while"} <= {each.label for each in editor.at("completion", uri, "(t|").items}
    assert {("total", "variable"), ("2", "number")} <= set(editor.tokens(uri))
    unsaved = editor.write(f"untitled:{language}", text, language)
    assert [editor.covered(uri, each.range) for each in editor.diagnostics(unsaved)] == ["nope"]


def test_every_stage_of_typing_gets_answers(editor, uri):
    for length in range(0, len(PROGRAM), 7):
        editor.write(uri, PROGRAM[:length])
        assert editor.at("completion", uri, PROGRAM[:length] + "|") is not None
        assert all(text for text, _ in editor.tokens(uri))
        assert isinstance(editor.hints(uri), list)


def test_a_missing_extra_gives_its_install_command():
    hide = "import sys; sys.modules['pygls'] = None; "
    ran = subprocess.run(
        [*COMMAND[:2], hide + COMMAND[2]], capture_output=True, text=True, cwd=ROOT
    )
    assert ran.returncode == 2
    assert ran.stderr.endswith("install it with: python -m pip install pygls\n")


def test_a_fault_in_the_compiler_is_one_diagnostic_and_the_server_goes_on(uri):
    sabotage = (
        "from transpiler import pipeline; usual = pipeline.analyse; "
        "pipeline.analyse = lambda s, *a, **k: 1 / 0 if 'boom' in s.text else usual(s, *a, **k); "
    )
    editor = Editor([*COMMAND[:2], sabotage + COMMAND[2]])
    editor.write(uri, "let boom = 1")
    assert [each.code for each in editor.diagnostics(uri)] == ["internal"]
    assert editor.at("hover", uri, "b|oom") is None
    editor.write(uri, "let fine = 1")
    assert editor.diagnostics(uri) == []
    status, log = editor.quit()
    assert status == 0 and "ZeroDivisionError" in log


def test_the_members_of_a_dynamic_language(editor, tmp_path):
    text = "let ball = Sphere(radius=2)\nprint(out=ball.getVolume())\nball."
    uri = editor.write((tmp_path / "prog.solids").as_uri(), text)
    assert "getVolume() -> " in editor.at("hover", uri, "g|etVolume").contents.value
    labels = {each.label for each in editor.at("completion", uri, "\nball.|").items}
    assert {"radius", "getVolume"} <= labels and "volume" not in labels
