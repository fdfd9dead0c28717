"""The search for the best design (eq. 10), by branch and bound. docs/design.md explains it.

Its bounds are sound only under these assumptions:

- The rate never falls as the SNR rises, and is either convex in dB or a modem's `Ladder`. `Solver`
  refuses any other `Rate`. Three bounds differ between the two: the ideal antenna of a set and the
  capacity table (`hop_tree`), and the chords round the orbit (`goals`). For a ladder they use
  only that its rate never falls.
- Pointing loss depends on a hop's two antennas alone, and not on their order.
- A hop's SNR falls with its length, and a ground hop's length is monotonic over the half orbit.
"""
