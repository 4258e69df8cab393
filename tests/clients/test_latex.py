"""What `--format latex` prints and what a notebook is sent must both compile."""

import json
import shutil
import subprocess
import unittest
from pathlib import Path

from jupyter_client.manager import run_kernel
from support import EXAMPLES, FOLDER, PATIENCE, PROGRAM, results

VALUES = Path(__file__).with_name("values.seq")
KATEX = """
for (const formula of JSON.parse(require("fs").readFileSync(0, "utf8"))) {
  try { require("katex").renderToString(formula, { strict: "error" }); }
  catch (error) { console.log(formula, error.message); }
}
"""


def run(command, text=None):
    return subprocess.run(command, input=text, cwd=FOLDER, capture_output=True, text=True, errors="replace", timeout=PATIENCE)


def katex_faults(formulas):
    done = run(["node", "--eval", KATEX], json.dumps(formulas))
    return done.stdout + done.stderr


def pdflatex_faults(formulas):
    body = "".join(f"${formula}$\n\n" for formula in formulas)
    (FOLDER / "all.tex").write_text(r"\documentclass{article}\usepackage{amsmath}\begin{document}" + body + r"\end{document}")
    done = run(["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "all.tex"])
    return done.stdout[-1000:] if done.returncode else ""


class Latex(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        characters = '"' + "".join(map(chr, [*range(0xA1, 0x500), *range(0x2020, 0x2300)])) + '"'
        scripts = [[VALUES], ["--style", "textbook", VALUES], ["-e", characters], *([path] for path in EXAMPLES.glob("*.seq"))]
        cls.formulas = []
        for arguments in scripts:
            done = run([PROGRAM, "--format", "latex", *arguments])
            assert done.returncode == 0 and done.stdout, done.stderr
            cls.formulas += done.stdout.splitlines()
        with run_kernel(kernel_name="seqalg") as client:
            cls.formulas += [latex.strip("$") for latex in results(client, VALUES.read_text(), "text/latex") if latex]

    def test_katex(self):
        self.assertEqual(katex_faults(self.formulas), "")
        self.assertIn("*{12}c", katex_faults([r"\begin{array}{*{12}c} 1 \end{array}"]))

    @unittest.skipUnless(shutil.which("pdflatex"), "pdflatex is not installed")
    def test_pdflatex(self):
        self.assertEqual(pdflatex_faults(self.formulas), "")
        self.assertIn("Unicode", pdflatex_faults([r"\texttt{α}"]))
