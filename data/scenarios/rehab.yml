# The eight activities of Suriani et al. Each trial begins and ends at rest.
trials:
  - activity: walk
    steps:
      - {do: stand, seconds: [2, 3]}
      - {do: walk, seconds: [4, 6], path: straight, event: walk}
      - {do: stand, seconds: [2, 3]}
  - activity: leg_lifting
    steps:
      - {do: stand, seconds: [2, 3]}
      - {do: lift_leg, times: [1, 2], event: leg_lifting}
      - {do: stand, seconds: [2, 3]}
  - activity: sit_to_stand
    start: on_chair
    steps:
      - {do: stay, seconds: [2, 3]}
      - {do: get_up, event: sit_to_stand}
      - {do: stand, seconds: [2, 3]}
  - activity: upstairs
    steps:
      - {do: stand, seconds: [2, 3]}
      - {do: upstairs, stairs: [5, 8], event: upstairs}
      - {do: stand, seconds: [2, 3]}
  - activity: downstairs
    steps:
      - {do: stand, seconds: [2, 3]}
      - {do: downstairs, stairs: [5, 8], event: downstairs}
      - {do: stand, seconds: [2, 3]}
  - activity: walk_fall
    steps:
      - {do: stand, seconds: [2, 3]}
      - {do: walk, seconds: [3, 5], path: straight}
      - {do: fall, direction: [forward, backward, left, right], event: walk_fall}
      - {do: stay, seconds: [10, 12]}
  - activity: leg_lifting_fall
    steps:
      - {do: stand, seconds: [2, 3]}
      - {do: lift_leg, times: [1, 2], ends: up}
      - {do: fall, direction: [backward, left, right], event: leg_lifting_fall}
      - {do: stay, seconds: [10, 12]}
  - activity: stairs_fall
    steps:
      - {do: stand, seconds: [2, 3]}
      - {do: downstairs, stairs: [4, 7]}
      - {do: fall, direction: [forward, backward], style: [topple, collapse], event: stairs_fall}
      - {do: stay, seconds: [10, 12]}
