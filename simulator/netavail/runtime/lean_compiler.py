"""Numba's compiler, less the work that our kernels do not need.

Numba optimises each function three times, partly to prune reference counts, and our kernels have
none. It also makes machine code for every function, though a part is only ever inlined. So here a
kernel is optimised once, with its parts in place, and a part is not turned into machine code.

This builds on classes of Numba that are not public. `jit.py` does without it if they have moved.
"""

from typing import Any

from llvmlite import binding
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler


class _KernelLibrary(JITCodeLibrary):  # type: ignore[misc]
    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout

    def _optimize_final_module(self) -> None:
        made = self._codegen._module_pass_manager()
        if isinstance(made, tuple):  # LLVM's newer pass manager comes with a builder
            manager, builder = made
            manager.run(self._final_module, builder)
        else:
            made.run(self._final_module)


class _PartLibrary(_KernelLibrary):
    def _optimize_final_module(self) -> None:
        """The kernel that inlines it does that."""

    def _finalize_final_module(self) -> None:
        """Load only the global variables, which Numba sets for every function."""
        whole: Any = self._final_module  # type: ignore[has-type]
        names = [each.name for each in whole.global_variables if "NumbaEnv" in each.name]
        lines = [str(self._codegen._create_empty_module(self.name))]
        lines += [f'@"{name}" = common global i8* null' for name in names]
        self._final_module = binding.parse_assembly("\n".join(lines))
        super()._finalize_final_module()
        self._final_module = whole


class KernelCompiler(Compiler):  # type: ignore[misc]
    library = _KernelLibrary

    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        self.state.library = self.library(self.state.targetctx.codegen(), "kernel")
        self.state.library.enable_object_caching()


class PartCompiler(KernelCompiler):
    library = _PartLibrary
