"""The rules of .ci/layers.py refuse what they should, and nothing else."""

import sys
import unittest
from pathlib import Path

sys.dont_write_bytecode = True
sys.path.insert(0, str(Path(__file__).resolve().parent.parent / ".ci"))
import layers


def complaint(user, line, used):
    return "".join(layers.check_sources({user: line, used: ""}))


class Layers(unittest.TestCase):
    def test_a_folder_may_include_those_above_it(self):
        self.assertEqual(complaint("animation/a.cpp", '#include "wavelet/b.h"', "wavelet/b.h"), "")

    def test_no_folder_includes_one_below_it_by_any_spelling(self):
        for line in ('#include "animation/b.h"', "#include <animation/b.h>", '# include "../animation/b.h"'):
            self.assertIn("animation is below wavelet", complaint("wavelet/a.cpp", line, "animation/b.h"))
        self.assertIn("compat is below", complaint("tools/cli/a.cpp", '#include "sway/b.h"', "compat/sway/b.h"))

    def test_the_runtime_includes_no_authoring_code_even_from_above(self):
        self.assertIn("a game links", complaint("animation/a.cpp", '#include "codec/encode/b.h"', "codec/encode/b.h"))
        public = "aspen/authoring/b.h"
        self.assertIn("a game links", complaint("forest/a.cpp", f'#include "{public}"', f"include/{public}"))

    def test_a_public_header_includes_no_inner_one(self):
        self.assertIn("is below", complaint("include/aspen/a.h", '#include "wavelet/b.h"', "wavelet/b.h"))

    def test_a_call_through_a_public_header_counts(self):
        tables = {"plants/growth/a.cpp": "   U load()\n", "formats/text/b.cpp": "00 T load()\n"}
        self.assertIn("formats/text is below plants/growth", "".join(layers.check_symbols(tables)))

    def test_a_new_folder_a_full_one_and_a_stray_linux_call_are_named(self):
        self.assertIn("in no layer", complaint("misc/a.cpp", "", "wavelet/b.h"))
        self.assertIn("holds 100 files", "".join(layers.check_sizes([f"formats/{i}.h" for i in range(100)])))
        self.assertIn("belongs in platform/", complaint("stream/http/a.cpp", "sendfile(a, b)", "wavelet/b.h"))


if __name__ == "__main__":
    unittest.main()
