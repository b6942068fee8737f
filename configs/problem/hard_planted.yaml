# planted: singular, unsymmetric, degenerate and badly scaled at once.
uses: planted
condition: 1.0e+6
rank: 0.5
asymmetry: 1.0
degenerate: 0.3
scale: 1.0e-6
