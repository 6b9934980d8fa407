// Package e2e tests the whole service over HTTP, against the simulators, on both databases and in Chromium.
package e2e
