# Falls that the public sets lack or have few of, and movements that look like them.
trials:
  - activity: roll_off_bed
    start: in_bed
    steps:
      - {do: stay, seconds: [4, 5]}
      - {do: roll_off_bed, event: roll_off_bed}
      - {do: stay, seconds: [6, 8]}
  - activity: slide_down_wall
    steps:
      - {do: stand, seconds: [4, 5]}
      - {do: fall_to_sitting, style: slow, event: slide_down_wall}
      - {do: stay, seconds: [6, 8]}
  - activity: collapse
    steps:
      - {do: stand, seconds: [4, 5]}
      - {do: fall, style: collapse, direction: [forward, backward, left, right], event: collapse}
      - {do: stay, seconds: [6, 8]}
  - activity: slow_fall
    steps:
      - {do: stand, seconds: [4, 5]}
      - {do: fall, style: slow, direction: [forward, backward, left, right], event: slow_fall}
      - {do: stay, seconds: [6, 8]}
  - activity: fall_on_knees
    steps:
      - {do: stand, seconds: [4, 5]}
      - {do: walk, seconds: [4, 5]}
      - {do: fall, style: knees, event: fall_on_knees}
      - {do: stay, seconds: [6, 8]}
  - activity: fall_from_chair
    start: on_chair
    steps:
      - {do: stay, seconds: [4, 5]}
      - {do: fall, direction: [forward, backward, left, right], event: fall_from_chair}
      - {do: stay, seconds: [6, 8]}
  - activity: fall_sitting
    start: on_chair
    steps:
      - {do: stay, seconds: [4, 5]}
      - {do: fall_to_sitting, event: fall_sitting}
      - {do: stay, seconds: [6, 8]}
  - activity: running_fall
    steps:
      - {do: stand, seconds: [4, 5]}
      - {do: run, seconds: [4, 6]}
      - {do: fall, direction: [forward, forward, left, right], event: running_fall}
      - {do: stay, seconds: [6, 8]}
  - activity: stairs_fall
    steps:
      - {do: stand, seconds: [4, 5]}
      - {do: downstairs, stairs: [5, 8]}
      - {do: fall, direction: [forward, backward], event: stairs_fall}
      - {do: stay, seconds: [6, 8]}
  - activity: fall_and_get_up
    steps:
      - {do: stand, seconds: [4, 5]}
      - {do: walk, seconds: [4, 5]}
      - {do: fall, direction: [forward, backward, left, right], style: [topple, knees], event: fall_and_get_up}
      - {do: stay, seconds: [2, 4]}
      - {do: get_up, pace: [normal, quick]}
      - {do: walk, seconds: [4, 5]}
  - activity: flop_onto_bed
    steps:
      - {do: stand, seconds: [4, 5]}
      - {do: lie, pace: flop, event: flop_onto_bed}
      - {do: stay, seconds: [6, 8]}
  - activity: lie_down
    steps:
      - {do: stand, seconds: [4, 5]}
      - {do: lie, pace: [normal, quick], event: lie_down}
      - {do: stay, seconds: [6, 8]}
  - activity: turn_over
    start: in_bed
    steps:
      - {do: stay, seconds: [4, 5]}
      - {do: turn_over, event: turn_over}
      - {do: stay, seconds: [6, 8]}
  - activity: near_fall
    steps:
      - {do: stand, seconds: [4, 5]}
      - {do: walk, seconds: [4, 5]}
      - {do: stumble, direction: [forward, backward, left, right], event: near_fall}
      - {do: stay, seconds: [6, 8]}
  - activity: drop_into_chair
    steps:
      - {do: stand, seconds: [4, 5]}
      - {do: sit, pace: quick, event: drop_into_chair}
      - {do: stay, seconds: [6, 8]}
  - activity: stand_up_quickly
    start: on_chair
    steps:
      - {do: stay, seconds: [4, 5]}
      - {do: get_up, pace: quick, event: stand_up_quickly}
      - {do: stay, seconds: [6, 8]}
  - activity: get_out_of_bed
    start: in_bed
    steps:
      - {do: stay, seconds: [4, 5]}
      - {do: get_up, pace: quick, event: get_out_of_bed}
      - {do: walk, seconds: [4, 5]}
  - activity: run_then_bend
    steps:
      - {do: stand, seconds: [4, 5]}
      - {do: run, seconds: [4, 6], event: run_then_bend}
      - {do: pick_up, pace: quick}
      - {do: stay, seconds: [6, 8]}
  - activity: search
    steps:
      - {do: stand, seconds: [4, 5]}
      - {do: search, seconds: 8, event: search}
      - {do: get_up}
      - {do: stand, seconds: [4, 5]}
