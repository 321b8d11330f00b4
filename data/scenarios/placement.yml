# The test scenario of Gjoreski, Luštrek and Gams 2011 (Table 1), with shorter pauses.
trials:
  - activity: scenario
    steps:
      - {do: stand, seconds: 15}
      - {do: walk, seconds: 15}
      # 1. Sitting down normally
      - {do: sit, event: sit}
      - {do: stay, seconds: [13, 16]}
      - {do: get_up}
      - {do: walk, seconds: [4, 6]}
      # 2. Tripping
      - {do: fall, direction: forward, event: trip}
      - {do: stay, seconds: [13, 16]}
      - {do: get_up}
      - {do: walk, seconds: [4, 6]}
      # 3. Lying down normally
      - {do: lie, event: lie_down}
      - {do: stay, seconds: [13, 16]}
      - {do: get_up}
      - {do: walk, seconds: [4, 6]}
      # 4. Falling slowly, holding on to furniture
      - {do: fall, style: slow, direction: [forward, backward, left, right], event: slow_fall}
      - {do: stay, seconds: [13, 16]}
      - {do: get_up}
      - {do: walk, seconds: [4, 6]}
      # 5. Sitting down quickly
      - {do: sit, pace: quick, event: sit_quickly}
      - {do: stay, seconds: [13, 16]}
      # 6. Falling slowly while trying to stand up
      - {do: fall_to_sitting, style: slow, event: fall_sitting_slowly}
      - {do: stay, seconds: [13, 16]}
      - {do: get_up}
      - {do: walk, seconds: [4, 6]}
      # 7. Sitting down quickly
      - {do: sit, pace: quick, event: sit_quickly}
      - {do: stay, seconds: [13, 16]}
      # 8. Falling quickly while trying to stand up
      - {do: fall_to_sitting, event: fall_sitting}
      - {do: stay, seconds: [13, 16]}
      - {do: get_up}
      - {do: walk, seconds: [4, 6]}
      # 9. Searching on all fours, then lying
      - {do: search, seconds: [14, 18], event: search}
      - {do: get_up}
      - {do: walk, seconds: [4, 6]}
      - {do: stand, seconds: 3}
