"""From proved logic to a bitstream: Yosys, an equivalence proof, nextpnr and the packer."""
