format: jb-book
root: book/index
parts:
  - caption: Start here
    chapters:
      - {file: book/runs/accelerometer/simulated, title: What an accelerometer measures}
      - {file: book/runs/evaluation/simulated, title: How to evaluate honestly}
  - caption: The studies
    chapters:
      - file: book/runs/placement/upfall
        title: Placement
        sections:
          - file: book/runs/placement/localization
          - file: book/runs/placement/simulated
      - file: book/runs/context/localization
        title: Context
        sections:
          - file: book/runs/context/sfu
          - file: book/runs/context/simulated
      - file: book/runs/activity/upfall
        title: Activity
        sections:
          - file: book/runs/activity/simulated
      - file: book/runs/rehab/sfu
        title: Rehabilitation
        sections:
          - file: book/runs/rehab/sisfall
          - file: book/runs/rehab/simulated
      - file: book/runs/direction/sisfall
        title: Direction
        sections:
          - file: book/runs/direction/umafall
          - file: book/runs/direction/simulated
      - file: book/runs/transfer/all
        title: Transfer
        sections:
          - file: book/runs/transfer/simulated
  - caption: Reference
    chapters:
      - file: book/which-sensor
      - file: book/close-reading
      - file: book/methods
      - file: book/datasets
        sections:
          - file: book/runs/dataset/localization
          - file: book/runs/dataset/upfall
          - file: book/runs/dataset/sfu
          - file: book/runs/dataset/sisfall
          - file: book/runs/dataset/umafall
          - file: book/runs/realism/all
      - file: book/model-card
      - file: book/teaching
      - file: book/glossary
      - file: book/bibliography
  - caption: Manual
    chapters:
      - file: book/manual/commands
      - file: book/manual/parameters
      - file: book/manual/recordings
      - file: book/manual/own-study
      - file: book/manual/scenarios
      - file: book/manual/sweeps
      - file: book/manual/speed
      - file: book/manual/extending
      - file: book/manual/publishing
      - file: book/manual/library
