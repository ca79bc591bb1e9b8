"""The regression gate: its rules, the two sides that it reads, its checks, and how it reports them."""
