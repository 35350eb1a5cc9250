"""The processes that read strangers' code, and what confines them."""
