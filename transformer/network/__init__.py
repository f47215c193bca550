"""The transformer in its network: fault studies, sizing, duties, protection and parallel operation."""
