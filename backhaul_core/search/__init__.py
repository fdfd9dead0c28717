"""The search for the best design (eq. 10), by branch and bound. docs/design.md explains it.

Its bounds are sound only under these assumptions:

- The rate never falls as the SNR rises, and is convex in dB. `Solver` refuses any other `Rate`.
  Three bounds use this: the ideal antenna of a set (`array_sets`), the chords of the capacity
  table (`hop_tables`), and the chords round the orbit (`goals`).
- Pointing loss depends on a hop's two antennas alone, and not on their order.
- A hop's SNR falls with its length, and a ground hop's length is monotonic over the half orbit.
"""
