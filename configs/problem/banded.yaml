# planted, with a sparse banded M in cones of 3.
uses: planted
n: 30000
bandwidth: 5
