package main

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"errors"
	"io/fs"
	"maps"
	"path"
	"slices"
	"time"
)

const (
	plain      fs.FileMode = 0o644
	executable fs.FileMode = 0o755
)

type file struct {
	content []byte
	mode    fs.FileMode
}

// tree is files by their slash-separated paths. Its archives are sorted, and say nothing of the machine that made them.
type tree map[string]file

func (t tree) graft(folder string, other tree) {
	for name, f := range other {
		t[folder+"/"+name] = f
	}
}

func (t tree) names() []string { return slices.Sorted(maps.Keys(t)) }

// tarGz lists each folder before its files, since dpkg creates none by itself.
func (t tree) tarGz(prefix string, date time.Time) ([]byte, error) {
	entries := maps.Clone(t)
	for name := range t {
		for folder := path.Dir(name); folder != "."; folder = path.Dir(folder) {
			entries[folder+"/"] = file{mode: executable}
		}
	}
	var archive bytes.Buffer
	writer := tar.NewWriter(&archive)
	for _, name := range entries.names() {
		f := entries[name]
		// A name that ends in a slash makes a folder.
		err := writer.WriteHeader(&tar.Header{
			Name: prefix + name, Size: int64(len(f.content)), Mode: int64(f.mode),
			ModTime: date, Uname: "root", Gname: "root", Format: tar.FormatGNU,
		})
		if err != nil {
			return nil, err
		}
		if _, err := writer.Write(f.content); err != nil {
			return nil, err
		}
	}
	if err := writer.Close(); err != nil {
		return nil, err
	}
	return compress(archive.Bytes(), gzip.DefaultCompression)
}

func (t tree) zip(date time.Time) ([]byte, error) {
	var archive bytes.Buffer
	writer := zip.NewWriter(&archive)
	for _, name := range t.names() {
		header := &zip.FileHeader{Name: name, Method: zip.Deflate, Modified: date}
		header.SetMode(t[name].mode)
		entry, err := writer.CreateHeader(header)
		if err != nil {
			return nil, err
		}
		if _, err := entry.Write(t[name].content); err != nil {
			return nil, err
		}
	}
	err := writer.Close()
	return archive.Bytes(), err
}

func compress(content []byte, level int) ([]byte, error) {
	var compressed bytes.Buffer
	writer, err := gzip.NewWriterLevel(&compressed, level)
	if err != nil {
		return nil, err
	}
	_, err = writer.Write(content)
	err = errors.Join(err, writer.Close())
	return compressed.Bytes(), err
}
