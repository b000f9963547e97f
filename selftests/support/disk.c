// SPDX-License-Identifier: GPL-2.0-only
#include <fcntl.h>
#include <linux/aio_abi.h>
#include <linux/fs.h>
#include <sys/ioctl.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "disk.h"
#include "util.h"

const char *const disk_op_names[DISK_OPS] = { "read", "write", "fua", "zero", "discard", "flush" };

int disk_open(const char *path)
{
	int fd = open(path, O_RDWR | O_DIRECT);

	if (fd < 0)
		err(EXIT_BROKEN, "%s", path);
	return fd;
}

u64 disk_sectors(int fd)
{
	u64 bytes;

	if (ioctl(fd, BLKGETSIZE64, &bytes))
		err(EXIT_BROKEN, "BLKGETSIZE64");
	return bytes / SECTOR_SIZE;
}

/* After a synchronous RWF_DSYNC write the kernel also flushes, which would hide a lost FUA. */
static ssize_t write_fua(int fd, const void *data, size_t bytes, off_t offset)
{
	static __thread aio_context_t context;
	struct iocb request = {
		.aio_lio_opcode = IOCB_CMD_PWRITE,
		.aio_rw_flags = RWF_DSYNC,
		.aio_fildes = fd,
		.aio_buf = (uintptr_t)data,
		.aio_nbytes = bytes,
		.aio_offset = offset,
	};
	struct iocb *requests = &request;
	struct io_event event;

	if (!context && syscall(SYS_io_setup, 1, &context))
		err(EXIT_BROKEN, "io_setup");
	if (syscall(SYS_io_submit, context, 1, &requests) != 1)
		err(EXIT_BROKEN, "io_submit");
	while (syscall(SYS_io_getevents, context, 1, 1, &event, NULL) != 1)
		if (errno != EINTR)
			err(EXIT_BROKEN, "io_getevents");

	errno = (int)-event.res;
	return event.res < 0 ? -1 : (ssize_t)event.res;
}

static int transfer_result(ssize_t done, size_t bytes)
{
	if (done < 0)
		return errno;
	return (size_t)done == bytes ? 0 : EIO;
}

int disk_request(int fd, enum disk_op op, u64 sector, u32 count, void *data)
{
	size_t bytes = (size_t)count * SECTOR_SIZE;
	off_t offset = (off_t)(sector * SECTOR_SIZE);
	u64 range[] = { offset, bytes };

	switch (op) {
	case DISK_READ:
		return transfer_result(pread(fd, data, bytes, offset), bytes);
	case DISK_WRITE:
		return transfer_result(pwrite(fd, data, bytes, offset), bytes);
	case DISK_FUA:
		return transfer_result(write_fua(fd, data, bytes, offset), bytes);
	case DISK_ZERO:
		return ioctl(fd, BLKZEROOUT, range) ? errno : 0;
	case DISK_DISCARD:
		return ioctl(fd, BLKDISCARD, range) ? errno : 0;
	default:
		return fdatasync(fd) ? errno : 0;
	}
}
