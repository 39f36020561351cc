import { parseRedisUrl, redisAddress, redisPlace } from './redis-url';

describe('a Redis URL', () => {
  it.each([
    ['redis://cache', { endpoints: [{ host: 'cache', port: 6379 }], db: 0, tls: false }],
    ['rediss://[::1]:7000/3', { endpoints: [{ host: '::1', port: 7000 }], db: 3, tls: true }],
    ['redis://me:a%2Fb:c@d@my_cache/', { username: 'me', password: 'a/b:c@d', db: 0 }],
    [
      'redis://cache?db=2&password=x&family=6',
      { db: 2, password: 'x', parameters: { family: '6' } },
    ],
    [
      'rediss+sentinel://:x@a,b:1/my%20main/4',
      {
        endpoints: [
          { host: 'a', port: 26_379 },
          { host: 'b', port: 1 },
        ],
        primaryName: 'my main',
        db: 4,
        tls: true,
      },
    ],
  ])('%s is read', (url, address) => {
    expect(parseRedisUrl(url)).toMatchObject(address);
  });

  it.each([
    ['cache:6379', /must look like/],
    ['redis://', /must look like/],
    ['redis://cache:0', /must look like/],
    ['redis://cache:65536', /must look like/],
    ['redis://a,b', /must look like/],
    ['redis://me:123#secret@cache', /percent-encode/],
    ['redis://me:123/secret@cache', /percent-encode/],
    ['redis://:secret%@cache', /%25/],
    ['redis://cache/zero', /not a number/],
    ['redis://cache/1/2', /not a number/],
    ['redis://cache?keyPrefix=a', /keyPrefix/],
    ['redis+sentinel://a:26379', /primary's name/],
  ])('%s is refused', (url, message) => {
    expect(parseRedisUrl(url)).toMatch(message);
    expect(parseRedisUrl(url)).not.toMatch(/secret/);
  });

  it('is named without its secrets', () => {
    const address = redisAddress('redis+sentinel://me:x@a,b/main/2?sentinelPassword=y');
    expect(redisPlace(address)).toBe('Redis at a:26379,b:26379/main/2');
  });
});
