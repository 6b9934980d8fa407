package web

import (
	"net/url"
	"regexp"
	"strings"
)

var (
	repeatedSlashes = regexp.MustCompile(`//+`)
	// pastedRoutes are those whose URLs people type into panels and programs. None of them ends in a slash.
	pastedRoutes = regexp.MustCompile(`^/(notify|return|pay|v1)/.`)
)

// withoutStraySlashes undoes what a proxy's rule or a pasted URL adds. The router would answer with a redirect, which
// loses the proxy's prefix and which gateways do not follow.
func withoutStraySlashes(address *url.URL) *url.URL {
	if !strings.Contains(address.Path, "//") && !strings.HasSuffix(address.Path, "/") {
		return address
	}
	mended := *address
	mended.Path = dropStraySlashes(address.Path)
	mended.RawPath = dropStraySlashes(address.RawPath)
	return &mended
}

func dropStraySlashes(path string) string {
	path = repeatedSlashes.ReplaceAllString(path, "/")
	if pastedRoutes.MatchString(path) {
		return strings.TrimSuffix(path, "/")
	}
	return path
}
