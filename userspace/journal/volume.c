// SPDX-License-Identifier: GPL-2.0-only
#include <blkid.h>
#include <fcntl.h>
#include <glob.h>
#include <sys/stat.h>
#include <unistd.h>

#include "cli/error.h"
#include "device/block.h"
#include "volume.h"

int read_fully(int fd, void *data, size_t size, u64 offset)
{
	for (size_t done = 0; done < size;) {
		ssize_t some = pread(fd, data + done, size - done, (off_t)(offset + done));

		if (!some || (some < 0 && errno != EINTR))
			return some ? -errno : -EIO;
		done += max(some, 0);
	}
	return 0;
}

int write_fully(int fd, const void *data, size_t size, u64 offset)
{
	for (size_t done = 0; done < size;) {
		ssize_t some = pwrite(fd, data + done, size - done, (off_t)(offset + done));

		if (!some || (some < 0 && errno != EINTR))
			return some ? -errno : -EIO;
		done += max(some, 0);
	}
	return 0;
}

static int disk_read(struct cflru_disk *disk, u64 block, void *data, u32 count)
{
	struct volume *volume = container_of(disk, struct volume, disk);

	if (block + count > volume->blocks)
		return -EIO;
	return read_fully(volume->fd, data, (size_t)count * CFLRU_BLOCK_SIZE,
			  volume->offset + block * CFLRU_BLOCK_SIZE);
}

static int disk_flush(struct cflru_disk *disk)
{
	return fdatasync(container_of(disk, struct volume, disk)->fd) ? -errno : 0;
}

static int disk_write(struct cflru_disk *disk, u64 block, const void *data, u32 count, bool fua)
{
	struct volume *volume = container_of(disk, struct volume, disk);
	int r;

	if (block + count > volume->blocks)
		return -EIO;
	r = write_fully(volume->fd, data, (size_t)count * CFLRU_BLOCK_SIZE,
			volume->offset + block * CFLRU_BLOCK_SIZE);
	return r || !fua ? r : disk_flush(disk);
}

static bool backs_loop_in_use(const char *path)
{
	char *real = realpath(path, NULL);
	bool in_use = false;
	glob_t loops;

	if (glob("/dev/loop[0-9]*", 0, NULL, &loops))
		loops.gl_pathc = 0;
	for (size_t i = 0; real && i < loops.gl_pathc && !in_use; i++) {
		struct stat loop;

		in_use = !stat(loops.gl_pathv[i], &loop) &&
			 block_attribute_is(loop.st_rdev, "loop/backing_file", real) &&
			 block_is_claimed(loops.gl_pathv[i]);
	}
	globfree(&loops);
	free(real);
	return in_use;
}

/* QEMU takes locks of this kind on its images. */
static bool claim_file(const struct volume *volume, enum volume_access access)
{
	struct flock lock = { .l_type = access == VOLUME_WRITE ? F_WRLCK : F_RDLCK };

	if (fcntl(volume->fd, F_OFD_SETLK, &lock) && (errno == EAGAIN || errno == EACCES))
		return false;
	return !backs_loop_in_use(volume->path);
}

bool volume_is_in_use(const struct volume *volume)
{
	return volume->is_file ? !claim_file(volume, VOLUME_READ) : block_is_claimed(volume->path);
}

/* A cache writes past the device's page cache, so pages there go stale. */
static void forget_pages(const struct volume *volume)
{
	if (!volume->is_file)
		posix_fadvise(volume->fd, 0, 0, POSIX_FADV_DONTNEED);
}

static int open_path(struct volume *volume, enum volume_access access)
{
	int flags = O_CLOEXEC | (access >= VOLUME_WRITE ? O_RDWR : O_RDONLY);
	bool exclusive = access == VOLUME_READ || access == VOLUME_WRITE;
	off_t size;

	volume->fd = open(volume->path, flags | (exclusive && !volume->is_file ? O_EXCL : 0));
	if (volume->fd < 0 && errno != EBUSY)
		return fail_errno(errno, "cannot open %s", volume->path);
	if (volume->fd < 0 || (exclusive && volume->is_file && !claim_file(volume, access)))
		return fail(EXIT_BUSY, "%s is in use: unmount it, and remove any cache over it",
			    volume->path);

	size = lseek(volume->fd, 0, SEEK_END);
	if (size < 0)
		return fail_errno(errno, "cannot find the size of %s", volume->path);
	volume->whole_bytes = size;
	forget_pages(volume);
	return 0;
}

/* An image may end before its last partition does. */
static void select_part(struct volume *volume, blkid_partition part)
{
	u64 start = part ? blkid_partition_get_start(part) * CFLRU_SECTOR_SIZE : 0;
	u64 size = part ? (u64)blkid_partition_get_size(part) * CFLRU_SECTOR_SIZE : U64_MAX;

	volume->partition = part ? blkid_partition_get_partno(part) : 0;
	volume->offset = min(start, volume->whole_bytes);
	volume->bytes = min(size, volume->whole_bytes - volume->offset);
	volume->blocks = volume->bytes / CFLRU_BLOCK_SIZE;
	free(volume->name);
	volume->name = part ? format_string("partition %u of %s", volume->partition, volume->path) :
			      need(strdup(volume->path));
}

static bool has_journal(struct volume *volume)
{
	struct found_journal found;
	struct cflru_error error;

	return journal_find(&volume->disk, volume->blocks, &found, &error) != -ENODATA;
}

/* Takes partition @number, or for 0 the one with a journal, if there is any. */
static int choose_partition(struct volume *volume, u32 number)
{
	blkid_probe probe = need(blkid_new_probe());
	blkid_partition chosen = NULL;
	blkid_partlist list = NULL;
	int status = 0;

	if (!blkid_probe_set_device(probe, volume->fd, 0, 0))
		list = blkid_probe_get_partitions(probe);
	for (int i = 0; list && i < blkid_partlist_numof_partitions(list) && !status; i++) {
		blkid_partition part = blkid_partlist_get_partition(list, i);

		select_part(volume, part);
		if (blkid_partition_is_extended(part) ||
		    (number ? volume->partition != number : !has_journal(volume)))
			continue;
		if (chosen)
			status = fail(EXIT_USAGE, "%s has several journals; give --partition",
				      volume->path);
		chosen = part;
	}
	if (number && !chosen)
		status = fail(EXIT_NOT_FOUND, "%s has no partition %u", volume->path, number);
	select_part(volume, chosen);
	blkid_free_probe(probe);
	return status;
}

int volume_open(struct volume *volume, const char *spec, const char *partition,
		enum volume_access access)
{
	struct cflru_error error;
	struct stat file;
	u32 number = 0;
	dev_t device;
	int status = 0;

	*volume = (struct volume){
		.disk = { .read = disk_read, .write = disk_write, .flush = disk_flush },
		.fd = -1,
		.is_file = !stat(spec, &file) && S_ISREG(file.st_mode),
	};
	if (partition && cflru_parse_u32("--partition", partition, 1, U16_MAX, &number, &error))
		return fail(EXIT_USAGE, "%s", error.text);
	if (volume->is_file)
		volume->path = need(strdup(spec));
	else
		status = block_find(spec, &volume->path, &device);
	status = status ?: open_path(volume, access);
	if (status)
		return status;
	select_part(volume, NULL);
	return number ? choose_partition(volume, number) : 0;
}

int volume_open_journal(struct volume *volume, const char *spec, const char *partition,
			enum volume_access access)
{
	int status = volume_open(volume, spec, partition, access);

	return status || partition || has_journal(volume) ? status : choose_partition(volume, 0);
}

void volume_close(struct volume *volume)
{
	if (volume->fd >= 0) {
		forget_pages(volume);
		close(volume->fd);
	}
	free(volume->path);
	free(volume->name);
	*volume = (struct volume){ .fd = -1 };
}

void volume_notice(const struct volume *volume, const struct cflru_error *error, const char *advice)
{
	notice("%s: %c%s%s%s", volume->name, tolower(*error->text), error->text + 1,
	       advice ? "; " : "", advice ?: "");
}
