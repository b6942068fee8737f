# descent with the monotone rule (15).
uses: descent
memory: 0
