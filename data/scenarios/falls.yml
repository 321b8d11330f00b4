# Falls in four directions, from standing and from walking, among activities that are not falls.
rate_hz: 200
trials:
  - activity: fall_forward
    steps:
      - {do: stand, seconds: [4, 5]}
      - {do: fall, direction: forward, style: [topple, topple, collapse], floor: [firm, firm, mattress], event: fall_forward}
      - {do: stay, seconds: [5, 6]}
  - activity: walk_fall_forward
    steps:
      - {do: stand, seconds: [2, 3]}
      - {do: walk, seconds: [4, 5], path: straight}
      - {do: fall, direction: forward, event: walk_fall_forward}
      - {do: stay, seconds: [5, 6]}
  - activity: fall_backward
    steps:
      - {do: stand, seconds: [4, 5]}
      - {do: fall, direction: backward, style: [topple, topple, collapse], floor: [firm, firm, mattress], event: fall_backward}
      - {do: stay, seconds: [5, 6]}
  - activity: walk_fall_backward
    steps:
      - {do: stand, seconds: [2, 3]}
      - {do: walk, seconds: [4, 5], path: straight}
      - {do: fall, direction: backward, event: walk_fall_backward}
      - {do: stay, seconds: [5, 6]}
  - activity: fall_left
    steps:
      - {do: stand, seconds: [4, 5]}
      - {do: fall, direction: left, style: [topple, topple, collapse], floor: [firm, firm, mattress], event: fall_left}
      - {do: stay, seconds: [5, 6]}
  - activity: walk_fall_left
    steps:
      - {do: stand, seconds: [2, 3]}
      - {do: walk, seconds: [4, 5], path: straight}
      - {do: fall, direction: left, event: walk_fall_left}
      - {do: stay, seconds: [5, 6]}
  - activity: fall_right
    steps:
      - {do: stand, seconds: [4, 5]}
      - {do: fall, direction: right, style: [topple, topple, collapse], floor: [firm, firm, mattress], event: fall_right}
      - {do: stay, seconds: [5, 6]}
  - activity: walk_fall_right
    steps:
      - {do: stand, seconds: [2, 3]}
      - {do: walk, seconds: [4, 5], path: straight}
      - {do: fall, direction: right, event: walk_fall_right}
      - {do: stay, seconds: [5, 6]}
  - activity: walk
    steps:
      - {do: stand, seconds: [2, 3]}
      - {do: walk, seconds: 8, pace: [slow, normal, quick], event: walk}
      - {do: stand, seconds: [2, 3]}
  - activity: run
    steps:
      - {do: stand, seconds: [2, 3]}
      - {do: run, seconds: 8, pace: [slow, normal, quick], event: run}
      - {do: stand, seconds: [2, 3]}
  - activity: upstairs
    steps:
      - {do: stand, seconds: [2, 3]}
      - {do: upstairs, pace: [slow, normal, quick], event: upstairs}
      - {do: stand, seconds: [2, 3]}
  - activity: downstairs
    steps:
      - {do: stand, seconds: [2, 3]}
      - {do: downstairs, pace: [slow, normal, quick], event: downstairs}
      - {do: stand, seconds: [2, 3]}
  - activity: jump
    steps:
      - {do: stand, seconds: 4}
      - {do: jump, times: [1, 3], event: jump}
      - {do: stay, seconds: [5, 6]}
  - activity: stumble
    steps:
      - {do: stand, seconds: [2, 3]}
      - {do: walk, seconds: [4, 5], path: straight}
      - {do: stumble, event: stumble}
      - {do: walk, seconds: 4, path: straight}
      - {do: stand, seconds: [2, 3]}
  - activity: sit_quickly
    steps:
      - {do: stand, seconds: 4}
      - {do: sit, pace: quick, event: sit_quickly}
      - {do: stay, seconds: [5, 6]}
  - activity: lie_quickly
    steps:
      - {do: stand, seconds: 4}
      - {do: lie, pace: quick, event: lie_quickly}
      - {do: stay, seconds: [5, 6]}
  - activity: pick_up
    steps:
      - {do: stand, seconds: 4}
      - {do: pick_up, pace: [slow, normal, quick], event: pick_up}
      - {do: stay, seconds: [5, 6]}
