// Package sdk runs the vendors' own clients against the simulators. It is a
// separate module so that Recaudo does not depend on them.
package sdk
