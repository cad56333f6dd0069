"""How close a point comes to breaking a claim, in floats.

| File        | Its job                                                                        |
|-------------|--------------------------------------------------------------------------------|
| `scorer`    | The entry point: evaluates a point, counts the work, and keeps the best points |
| `trial`     | A point together with its score                                                |
| `objective` | The score, from the values of the two sides                                    |
| `shifts`    | How a formula changes when the law is shifted, which decides the kind of score |
| `costs`     | An estimate of what a point costs, so that a search can end without a clock    |
"""
