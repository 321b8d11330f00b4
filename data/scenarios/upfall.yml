# The 11 activities of UP-Fall (Martínez-Villaseñor et al. 2019). The long ones are shortened.
rate_hz: 18
trials:
  - activity: fall_hands
    steps:
      - {do: stand, seconds: [1.5, 3]}
      - {do: fall, direction: forward, floor: mattress, event: fall_hands, label: fall_hands}
      - {do: stay, seconds: [5, 7]}
  - activity: fall_knees
    steps:
      - {do: stand, seconds: [1.5, 3]}
      - {do: fall, direction: forward, style: knees, floor: mattress, event: fall_knees, label: fall_knees}
      - {do: stay, seconds: [5, 7]}
  - activity: fall_backward
    steps:
      - {do: stand, seconds: [1.5, 3]}
      - {do: fall, direction: backward, floor: mattress, event: fall_backward, label: fall_backward}
      - {do: stay, seconds: [5, 7]}
  - activity: fall_sideward
    steps:
      - {do: stand, seconds: [1.5, 3]}
      - {do: fall, direction: [left, right], floor: mattress, event: fall_sideward, label: fall_sideward}
      - {do: stay, seconds: [5, 7]}
  - activity: fall_sitting
    steps:
      - {do: stand, seconds: [1.5, 3]}
      - {do: fall, direction: backward, style: collapse, floor: mattress, event: fall_sitting, label: fall_sitting}
      - {do: stay, seconds: [5, 7]}
  - activity: walking
    steps:
      - {do: walk, seconds: 30, pace: slow, event: walking}
  - activity: standing
    steps:
      - {do: stand, seconds: 30, event: standing}
  - activity: sitting
    start: on_chair
    steps:
      - {do: stay, seconds: 30, event: sitting}
  - activity: picking_up
    steps:
      - {do: stand, seconds: [2, 3]}
      - {do: pick_up, event: picking_up}
      - {do: stand, seconds: [3, 5]}
  - activity: jumping
    steps:
      - {do: jump, times: [20, 24], event: jumping}
  - activity: lying
    start: in_bed
    steps:
      - {do: stay, seconds: 30, event: lying}
