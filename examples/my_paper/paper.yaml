# Run it with: socbench reproduce paper=./my_paper
citation: An invented paper, to show the files that yours needs. Its numbers are made up.
finding: The counts fit a step of 0.5, and not the 0.1 that the text states.
choices:
  start: {text: from a random start, settings: {smoothing_newton: {start: random}}}
