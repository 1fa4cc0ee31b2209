package files

import (
	"bufio"
	"context"
	"errors"
	"io"

	"github.com/apache/beam/sdks/v2/go/pkg/beam/io/filesystem"

	"github.com/rdfsum/rdfsum/internal/shell/outfile"
)

// Write makes a file of what fill writes, compressed if its name asks for that. The file appears whole or not at all.
func Write(ctx context.Context, path string, fill func(io.Writer) error) error {
	if IsLocal(path) {
		return writeLocal(path, fill)
	}
	return using(ctx, path, func(system filesystem.Interface) error {
		// An object appears when it is closed, and an upload whose context ends before that is dropped.
		ctx, abandon := context.WithCancel(ctx)
		defer abandon()
		object, err := system.OpenWrite(ctx, path)
		if err != nil {
			return err
		}
		if err := compressed(path, object, fill); err != nil {
			abandon()
			_ = object.Close() // it only fails now, but an upload to S3 waits for it for ever
			return err
		}
		return object.Close()
	})
}

// writeLocal does not use Beam's local file system, which neither syncs a file nor hides an unfinished one.
func writeLocal(path string, fill func(io.Writer) error) error {
	target, err := outfile.Locate(path)
	if err != nil {
		return err
	}
	file, err := target.Create()
	if err != nil {
		return err
	}
	defer file.Discard()
	if err := buffered(file, fill); err != nil {
		return err
	}
	if err := file.Finish(); err != nil {
		return err
	}
	return outfile.Commit(file)
}

func compressed(path string, w io.Writer, fill func(io.Writer) error) error {
	compress := outfile.CompressorFor(path)
	if compress == nil {
		return buffered(w, fill)
	}
	compressor, err := compress(w)
	if err != nil {
		return err
	}
	return errors.Join(buffered(compressor, fill), compressor.Close())
}

func buffered(w io.Writer, fill func(io.Writer) error) error {
	buffer := bufio.NewWriterSize(w, 256<<10)
	if err := fill(buffer); err != nil {
		return err
	}
	return buffer.Flush()
}
