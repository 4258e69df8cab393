"""The kernel, through Jupyter's own client."""

import socket
import unittest
from xml.etree import ElementTree

import jupyter_kernel_test
import nbclient
import nbformat
from jupyter_client import KernelManager
from jupyter_client.session import Session
from support import EXAMPLES, FOLDER, PATIENCE, execute, results

ENDLESS = "sum(j = 1..10^6, sum(k = 1..10^6, mod(j^2 + k, 7)))"


class Protocol(jupyter_kernel_test.KernelTests):
    kernel_name = language_name = "seqalg"
    file_extension = ".seq"
    code_hello_world = ':set format csv; "hello, world"; :set format text'
    code_stderr = ":time 1"
    completion_samples = [{"text": "1 + faulh", "matches": {"faulhaber"}}]
    complete_code_samples = ["", "b = 1 + x*b^2", "G.f.: x/(1 - x - x^2).\na(5)"]
    incomplete_code_samples = ["1 +", "f = [1,\n2"]
    invalid_code_samples = ["1 + )"]
    code_generate_error = "1/0"
    code_execute_result = [
        {"code": "bernoulli 20", "result": "-174611/330"},
        {"code": "1/2", "mime": "text/latex", "result": r"$\displaystyle \frac{1}{2}$"},
    ]
    code_inspect_sample = "binomial"


class Running(unittest.TestCase):
    def start(self, **options):
        manager = KernelManager(kernel_name="seqalg", **options)
        manager.start_kernel(cwd=str(FOLDER))
        self.addCleanup(manager.shutdown_kernel, now=True)
        client = manager.client()
        client.start_channels()
        self.addCleanup(client.stop_channels)
        client.wait_for_ready(timeout=PATIENCE)
        return manager, client

    def setUp(self):
        self.manager, self.client = self.start()

    def reply(self):
        return self.client.get_shell_msg(timeout=PATIENCE)

    def run_for_ever(self):
        request = self.client.execute(f"1; {ENDLESS}")
        while True:
            message = self.client.get_iopub_msg(timeout=PATIENCE)
            if (message["parent_header"].get("msg_id"), message["msg_type"]) == (request, "execute_result"):
                return

    def test_each_result_of_a_cell_is_shown(self):
        self.assertEqual(results(self.client, "b = 1 + x*b^2\ntake 4 b; b[10]"), ["[1, 1, 2, 5]", "16796"])

    def test_a_guess_and_a_triangle_are_typeset(self):
        guess, triangle = results(self.client, "guess [2^k | k <- [0..9]]; [[1], [1, 1]]", "text/latex")
        self.assertIn(r"A = \frac{1}{1 - 2 x}", guess)
        self.assertIn("conjecture", guess)
        self.assertIn(r"\begin{array}{rr} 1 \\ 1 & 1 \end{array}", triangle)

    def test_text_and_huge_results_are_not_typeset(self):
        self.assertEqual(results(self.client, '"$x$"; 2^100000', "text/latex"), [None, None])
        self.assertIn("<30,103 digits>", results(self.client, "it")[0])

    def test_a_plot_is_a_picture(self):
        [picture] = results(self.client, ":plot [k | k <- [1..9], k < 6]", "image/svg+xml")
        self.assertEqual(len(ElementTree.fromstring(picture).findall("{*}circle")), 5)

    def test_an_error_marks_its_place_and_stops_the_cell(self):
        reply, outputs = execute(self.client, "1\n2 + oops\n3")
        self.assertEqual([kind for kind, _ in outputs], ["execute_result", "error"])
        self.assertIn("<cell 1>:2:5", "".join(reply["traceback"]))

    def test_an_interrupt_keeps_the_definitions_and_drops_waiting_cells(self):
        execute(self.client, "k = 7")
        for interrupt in (self.manager.interrupt_kernel, lambda: self.manager.signal_kernel(2)):
            self.run_for_ever()
            self.client.execute("k = 8")
            # The control channel answers while a cell runs.
            self.client.control_channel.send(self.client.session.msg("kernel_info_request"))
            self.assertEqual(self.client.get_control_msg(timeout=PATIENCE)["content"]["status"], "ok")
            self.assertTrue(self.client.hb_channel.is_beating())
            interrupt()
            self.assertEqual(self.reply()["content"]["ename"], "Interrupted")
            self.assertEqual(self.reply()["content"]["status"], "aborted")
            self.assertEqual(results(self.client, "k"), ["7"])

    def test_completion_counts_characters_and_knows_definitions(self):
        execute(self.client, "trees = 1")
        found = self.client.complete('"𝒳" # α\n2*tre + 1', 13, reply=True, timeout=PATIENCE)["content"]
        self.assertEqual((found["matches"], found["cursor_start"], found["cursor_end"]), (["trees"], 10, 13))

    def test_help(self):
        def page(code):
            return self.client.inspect(code, reply=True, timeout=PATIENCE)["content"]["data"].get("text/plain")

        self.assertIn("binomial", page("binomial(4, "))
        self.assertIsNone(page("nothing"))
        self.assertEqual(execute(self.client, "binomial?")[1][0][1]["text"], page("binomial"))

    def test_a_silent_cell_shows_nothing(self):
        reply, outputs = execute(self.client, "k = 2; k", silent=True, user_expressions={"cube": "k^3"})
        self.assertEqual((outputs, reply["execution_count"]), ([], 0))
        self.assertEqual(reply["user_expressions"]["cube"]["data"]["text/plain"], "8")

    def test_wrong_signatures_and_malformed_messages_are_ignored(self):
        shell, right = self.client.shell_channel.socket, self.client.session
        for key in (b"wrong", b""):
            Session(key=key).send(shell, "execute_request", {"code": "k = 1"})
            Session(key=key).send(self.client.control_channel.socket, "shutdown_request", {"restart": False})
        shell.send_multipart([b"<IDS|MSG>", b"short"])
        right.send(shell, "execute_request", {"code": 5})
        self.assertEqual(self.reply()["content"]["ename"], "BadRequest")
        self.assertEqual(execute(self.client, "k")[0]["status"], "error")

    def test_it_listens_only_where_it_is_told(self):
        for port in self.manager.ports:
            socket.create_connection(("127.0.0.1", port)).close()
            with self.assertRaises(OSError):
                socket.create_connection(("127.0.0.2", port), timeout=2)
        _, local = self.start(transport="ipc", ip=str(FOLDER / "kernel"))
        self.assertEqual(results(local, "5!"), ["120"])

    def test_shutdown_ends_a_busy_kernel(self):
        self.run_for_ever()
        process = self.manager.provisioner.process
        self.assertEqual(self.client.shutdown(reply=True, timeout=PATIENCE)["content"]["status"], "ok")
        self.assertEqual(process.wait(PATIENCE), 0)


class Notebook(unittest.TestCase):
    def test_the_notebook_runs_and_shows_what_is_stored(self):
        stored, fresh = (nbformat.read(EXAMPLES / "paper.ipynb", as_version=4) for _ in range(2))
        nbclient.NotebookClient(fresh, timeout=PATIENCE).execute()
        nbformat.validate(fresh)
        for old, new in zip(stored.cells, fresh.cells):
            self.assertEqual(old.get("outputs"), new.get("outputs"), old.source)
