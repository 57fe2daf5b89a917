// Package match finds the parameters at which a model has the statistics of some points, as
// Geisler & Goldberg (1966) did by eye. It is weighted least squares, by damped Gauss-Newton steps.
//
// [Open] reads the points, and [Find] fits one or all of them. Every simulation of a point has
// the same noise, so the model's columns are nearly smooth in its parameters.
//
// Its own terms:
//   - An unknown is a parameter that is found. The search moves in a coordinate of each, whose unit is about a factor of e.
//   - The drive is the parameter of [solve], and the goal is the mean or rate that it gives the cell at each point.
//   - A miss is a point's column less the model's, in the logarithm where the column is above 0 by nature.
//   - A place is a value of each coordinate, with the misses there.
//   - The rough stage comes near the answer with small samples. The fine stage ends with one that is far larger than the data.
package match
