"""A contract for import-linter, whose own cannot tell a file by its leading underscore."""

from importlinter import Contract, ContractCheck, output


class PrivateFiles(Contract):
    def check(self, graph, verbose):
        faults = []
        for importer in sorted(graph.modules):
            for imported in sorted(graph.find_modules_directly_imported_by(importer)):
                folder, _, name = imported.rpartition(".")
                if name.startswith("_") and not f"{importer}.".startswith(f"{folder}."):
                    faults.append(f"{importer} imports {imported}. Name it in {folder}.__init__.")
                if graph.direct_import_exists(importer=imported, imported=importer):
                    faults.append(f"{importer} and {imported} import each other.")
        return ContractCheck(kept=not faults, metadata={"faults": faults})

    def render_broken_contract(self, check):
        for fault in check.metadata["faults"]:
            output.print_error(fault)
